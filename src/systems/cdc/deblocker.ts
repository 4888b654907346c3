// Takes a tape's blocks apart, and names their faults in the words of Table B-1.
import type { FindingListener } from '../../core/finding.js';
import { RECORD_DESCRIPTOR } from '../../core/records/prefixes.js';
import { isBlocked, isSpanned, type RecordFormat } from '../../core/records/record-format.js';
import { recordsOf, Unblocker } from '../../core/records/unblocker.js';

export class Deblocker {
  readonly #format: RecordFormat;
  readonly #report: FindingListener;
  readonly #unblocker: Unblocker;
  #blocks = 0;
  #inRecord = false;
  #diagnosed = false;

  constructor(format: RecordFormat, report: FindingListener) {
    this.#format = format;
    this.#report = report;
    this.#unblocker = new Unblocker(format, { onFinding: (finding) => this.#diagnosed || report(finding) });
  }

  /** The records that the block completes. What does not fit the format is kept as a record too. */
  add(block: Uint8Array): Iterable<Uint8Array> {
    this.#blocks++;
    this.#diagnose(this.#format.recfm[0] === 'V' ? this.#faultOf(block) : undefined);
    return recordsOf(this.#unblocker.add(block));
  }

  end(): Iterable<Uint8Array> {
    this.#diagnose(this.#inRecord ? 'INCOMPLETE VS-RECORD AT END-OF-DATA' : undefined);
    return recordsOf(this.#unblocker.flush());
  }

  #diagnose(reason: string | undefined): void {
    this.#diagnosed = reason !== undefined;
    if (reason) this.#report({ kind: 'damaged', place: { block: this.#blocks }, reason });
  }

  #faultOf(block: Uint8Array): string | undefined {
    const { recfm, blksize, lrecl } = this.#format;
    const spanned = isSpanned(recfm);
    const end = (block[0] << 8) | block[1];
    if (block.length < 4 || end < 4 || end > block.length) return 'BLOCK SHORTER THAN V-HEADER';
    let fault = end > blksize ? 'V-BLOCK LENGTH EXCEEDS BLOCK SIZE' : undefined;
    if (end === 4 && spanned) return 'EMPTY BLOCK IN VS-RECORD';
    for (let at = 4; at < end; ) {
      if (at > 4 && !isBlocked(this.#format)) {
        fault ??= spanned
          ? 'MORE DATA AFTER VS-RECORD SEGMENT'
          : 'MORE DATA AFTER RECORD IN V-UNBLOCKED FILE';
      }
      const length = (block[at] << 8) | block[at + 1];
      if (at + 4 > end || at + length > end) return 'V-BLOCK HAS SHORT RECORD FRAGMENT';
      if (length < 4) return 'V-RECORD LENGTH LESS THAN 4 BYTES';
      const { first, last } = RECORD_DESCRIPTOR.read(block, at);
      if (!spanned && !(first && last)) fault ??= 'VS-RECORD FOUND IN TYPE V FILE';
      if (first === this.#inRecord) fault ??= `VS-RECORD ${first ? 'FINAL' : 'INITIAL'} SEGMENT MISSING`;
      if (length > lrecl) fault ??= 'LRECL TOO SMALL FOR V-RECORD HEADER';
      this.#inRecord = spanned && !last;
      at += length;
    }
    return fault;
  }
}

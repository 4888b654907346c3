import { UnitRecordError } from '../errors.js';
import { counted } from '../names.js';
import { frameBlock } from './block-lead.js';
import { checkFormat } from './plan-format.js';
import { PREFIXES, type PrefixCodec, writeBlockDescriptor } from './prefixes.js';
import {
  CIRCUMFLEX,
  familyOf,
  isBlocked,
  isSpanned,
  type RecordFormat,
  recordCapacity,
  roomInBlock,
} from './record-format.js';

/** Why `format` cannot hold this record, if it cannot. */
export function misfitOf(record: Uint8Array, format: RecordFormat): string | undefined {
  const family = familyOf(format.recfm);
  const capacity = recordCapacity(format);
  if (record.length > capacity || (family === 'F' && record.length < capacity)) {
    const holds = family === 'F' ? 'exactly' : 'at most';
    return `the record has ${counted(record.length, 'byte')}, and this ${format.recfm} record holds ${holds} ${capacity}`;
  }
  if (family === 'U' && record.length === 0) return `a ${format.recfm} record cannot be empty`;
  if (format.padTo === undefined && !format.padAlways) return undefined;
  const likePadding =
    family === 'F'
      ? record.every((byte) => byte === CIRCUMFLEX)
      : family === 'U' && record.at(-1) === CIRCUMFLEX;
  return likePadding ? "the record's circumflexes would be read back as padding" : undefined;
}

/** Packs records into blocks. */
export class Blocker {
  readonly #format: RecordFormat;
  readonly #prefix: PrefixCodec | undefined;
  readonly #block: Uint8Array;
  /** Where the first record goes, and where the last must end. */
  readonly #start: number;
  readonly #limit: number;
  #at: number;
  #records = 0;
  #blocks = 0;

  constructor(format: RecordFormat) {
    this.#format = checkFormat(format);
    this.#prefix = PREFIXES[familyOf(format.recfm)];
    this.#block = new Uint8Array(format.blksize);
    this.#start = familyOf(format.recfm) === 'V' ? 4 : 0;
    this.#limit = roomInBlock(format.blksize, format);
    this.#at = this.#start;
  }

  /** Takes a record, without any prefix, and gives the blocks that it completes. */
  add(record: Uint8Array): Uint8Array[] {
    this.#records++;
    const reason = misfitOf(record, this.#format);
    if (reason !== undefined) {
      throw new UnitRecordError('BAD_INPUT', reason, {
        place: { record: this.#records },
        next: 'Choose another record format or length.',
      });
    }
    const full: Uint8Array[] = [];
    const overhead = this.#prefix?.bytes ?? 0;
    const least = overhead + (isSpanned(this.#format.recfm) ? Math.min(1, record.length) : record.length);
    for (let done = 0, last = false; !last; ) {
      if (this.#limit - this.#at < least) full.push(...this.flush());
      const room = Math.min(this.#limit - this.#at, this.#prefix?.most ?? Infinity) - overhead;
      const count = Math.min(room, record.length - done);
      last = done + count === record.length;
      this.#prefix?.write(this.#block, this.#at, { length: overhead + count, first: done === 0, last });
      this.#block.set(
        count === record.length ? record : record.subarray(done, done + count),
        this.#at + overhead,
      );
      this.#at += overhead + count;
      done += count;
      // A block never holds two segments of one record.
      if (!last || !isBlocked(this.#format)) full.push(...this.flush());
    }
    return full;
  }

  /** Gives the block that is partly filled, if there is one. Call it after the last record. */
  flush(): Uint8Array[] {
    if (this.#at === this.#start) return [];
    if (this.#start > 0) writeBlockDescriptor(this.#block, this.#at);
    const body = this.#block.subarray(0, this.#at);
    this.#at = this.#start;
    return [frameBlock(body, this.#format, ++this.#blocks)];
  }
}

export function* blockRecords(records: Iterable<Uint8Array>, format: RecordFormat): Generator<Uint8Array> {
  const blocker = new Blocker(format);
  for (const record of records) yield* blocker.add(record);
  yield* blocker.flush();
}

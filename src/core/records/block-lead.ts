import { sameValues } from '../bytes.js';
import type { FindingKind } from '../finding.js';
import { readDigits, writeDigits } from './prefixes.js';
import { type BlockOptions, CIRCUMFLEX, framedLength, leadOf } from './record-format.js';

/** Where the block would end without the circumflexes that close it. */
export function unpaddedLength(block: Uint8Array): number {
  let end = block.length;
  while (end > 0 && block[end - 1] === CIRCUMFLEX) end--;
  return end;
}

/** Block `number` of a file: `body` with its digit, its offset and its padding. */
export function frameBlock(body: Uint8Array, options: BlockOptions, number: number): Uint8Array {
  const lead = leadOf(options);
  const block = new Uint8Array(framedLength(body.length, options));
  block
    .fill(0x20, 0, lead)
    .fill(CIRCUMFLEX, lead + body.length)
    .set(body, lead);
  if (options.sequenceDigit) writeDigits(block, 0, 1, number);
  if (options.lengthCheck) writeDigits(block, lead - 4, 4, block.length);
  return block;
}

/** Checks and removes the sequence digit and the buffer offset of each block in turn. */
export class BlockLead {
  readonly #options: BlockOptions;
  readonly #report: (kind: FindingKind, reason: string) => void;
  #due: number | undefined;
  #previous: Uint8Array | undefined;

  /** `firstDigit` is undefined where the count may have begun before the first block that we see. */
  constructor(
    options: BlockOptions,
    firstDigit: number | undefined,
    report: (kind: FindingKind, reason: string) => void,
  ) {
    this.#options = options;
    this.#due = firstDigit;
    this.#report = report;
  }

  /** The rest of the block, or nothing if it only repeats the block before. */
  strip(block: Uint8Array): Uint8Array | undefined {
    const lead = leadOf(this.#options);
    if (lead === 0) return block;
    if (this.#options.sequenceDigit && this.#isRepeat(block)) return undefined;
    if (block.length < lead) {
      this.#report('damaged', `the block is shorter than the ${lead} bytes that should precede its records`);
      return block;
    }
    if (this.#options.lengthCheck) this.#checkLength(block, readDigits(block, lead - 4, 4));
    return block.subarray(lead);
  }

  #isRepeat(block: Uint8Array): boolean {
    const digit = readDigits(block, 0, 1);
    const due = this.#due ?? digit;
    const previous = this.#previous;
    this.#previous = new Uint8Array(block);
    if (Number.isNaN(digit)) {
      this.#report('mismatch', 'the block does not begin with a sequence digit');
      if (this.#due !== undefined) this.#due = (this.#due + 1) % 10;
      return false;
    }
    this.#due = (digit + 1) % 10;
    if (digit === due) return false;
    const found = `the sequence digit is ${digit} where ${due} is due`;
    if (previous !== undefined && sameValues(previous, block)) {
      this.#report('mismatch', `${found}: the block repeats the one before, and its records are left out`);
      return true;
    }
    const missing = (digit - due + 10) % 10;
    const cause = missing === 1 ? 'a block was skipped' : `${missing} blocks were skipped`;
    this.#report('mismatch', `${found}: ${missing === 9 ? 'a block was repeated with other data' : cause}`);
    return false;
  }

  /** The manual does not say whether the length counts the digit and the padding, so either passes. */
  #checkLength(block: Uint8Array, stated: number): void {
    const least = unpaddedLength(block) - (this.#options.sequenceDigit ? 1 : 0);
    if (stated >= least && stated <= block.length) return;
    const says = Number.isNaN(stated) ? 'is not a length' : `gives a length of ${stated}`;
    this.#report('mismatch', `the buffer offset ${says}, and the block has ${block.length} bytes`);
  }
}

// The length fields of variable records: binary for IBM's V, decimal for ANSI's D and S.

/** Which ends of its record a segment holds. A whole record has both. */
export interface Ends {
  readonly first: boolean;
  readonly last: boolean;
}

export interface Prefix extends Ends {
  /** Counts the prefix. NaN if the bytes are no prefix. */
  readonly length: number;
}

export interface PrefixCodec {
  readonly bytes: number;
  /** The longest segment, with its prefix. */
  readonly most: number;
  read(block: Uint8Array, at: number): Prefix;
  write(block: Uint8Array, at: number, prefix: Prefix): void;
}

/** ASCII digits, or EBCDIC ones as on a tape that was translated whole. NaN for anything else. */
export function readDigits(block: Uint8Array, at: number, count: number): number {
  let value = 0;
  for (let i = at; i < at + count; i++) {
    const zone = block[i] >> 4;
    if ((zone !== 0x3 && zone !== 0xf) || (block[i] & 0xf) > 9) return Number.NaN;
    value = value * 10 + (block[i] & 0xf);
  }
  return value;
}

export function writeDigits(block: Uint8Array, at: number, count: number, value: number): void {
  for (let i = at + count - 1, rest = value; i >= at; i--, rest = Math.floor(rest / 10)) {
    block[i] = 0x30 + (rest % 10);
  }
}

/** Segment codes: 0 whole, 1 first, 2 last, 3 middle. */
export const RECORD_DESCRIPTOR: PrefixCodec = {
  bytes: 4,
  most: 32756,
  read: (block, at) => ({
    length: block[at + 2] > 3 ? Number.NaN : (block[at] << 8) | block[at + 1],
    first: (block[at + 2] & 2) === 0,
    last: (block[at + 2] & 1) === 0,
  }),
  write(block, at, { length, first, last }): void {
    block[at] = length >> 8;
    block[at + 1] = length;
    block[at + 2] = (first ? 0 : 2) | (last ? 0 : 1);
    block[at + 3] = 0;
  },
};

const RECORD_CONTROL_WORD: PrefixCodec = {
  bytes: 4,
  most: 9999,
  read: (block, at) => ({ length: readDigits(block, at, 4), first: true, last: true }),
  write: (block, at, { length }) => writeDigits(block, at, 4, length),
};

/** Segment codes: 0 whole, 1 first, 2 middle, 3 last. The last two are the reverse of IBM's. */
const SEGMENT_CONTROL_WORD: PrefixCodec = {
  bytes: 5,
  most: 9999,
  read(block, at): Prefix {
    const code = readDigits(block, at, 1);
    const length = code <= 3 ? readDigits(block, at + 1, 4) : Number.NaN;
    return { length, first: code < 2, last: code === 0 || code === 3 };
  },
  write(block, at, { length, first, last }): void {
    writeDigits(block, at, 1, first ? (last ? 0 : 1) : last ? 3 : 2);
    writeDigits(block, at + 1, 4, length);
  },
};

export const PREFIXES: Readonly<Record<string, PrefixCodec | undefined>> = {
  V: RECORD_DESCRIPTOR,
  D: RECORD_CONTROL_WORD,
  S: SEGMENT_CONTROL_WORD,
};

/** A V block's length. With the top bit set, all the other 31 bits count. */
export function readBlockDescriptor(block: Uint8Array): number {
  const high = (block[0] << 8) | block[1];
  return high & 0x8000 ? (high & 0x7fff) * 0x10000 + ((block[2] << 8) | block[3]) : high;
}

export function writeBlockDescriptor(block: Uint8Array, length: number): void {
  const word = length > 32760 ? 0x8000_0000 + length : length * 0x10000;
  block.set([word >>> 24, word >>> 16, word >>> 8, word]);
}

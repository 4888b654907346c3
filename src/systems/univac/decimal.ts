// Decimal fields in ASCII and EBCDIC mode: UNIVAC OS/4 (UP-7902), 2.2.9 to 2.2.12 and 3.7.
import { toHex } from '../../core/bytes.js';
import { ASCII_TO_EBCDIC, EBCDIC_TO_ASCII } from '../../core/codes/correspondence.js';
import { UnitRecordError } from '../../core/errors.js';
import {
  type DecimalMode,
  DIGIT_ZONE,
  MINUS,
  PLUS,
  readPacked,
  readZoned,
} from '../../core/numbers/decimal.js';
import { decimalOf, type Exact } from '../../core/numbers/exact.js';

const swapped = (byte: number): number => ((byte << 4) | (byte >> 4)) & 0xff;

/** PACK, which is the same in both modes and checks nothing. Too short a `length` loses the first digits. */
export function pack(zoned: Uint8Array, length: number = (zoned.length >> 1) + 1): Uint8Array {
  const digit = (fromEnd: number): number => (zoned.at(-1 - fromEnd) ?? 0) & 15;
  return Uint8Array.from({ length }, (_, i) => {
    const fromEnd = length - 1 - i;
    return fromEnd === 0 ? swapped(zoned.at(-1) ?? 0) : (digit(2 * fromEnd) << 4) | digit(2 * fromEnd - 1);
  });
}

/** UNPK. The mode gives the zone of each digit but the last, which gets the sign. */
export function unpack(
  packed: Uint8Array,
  mode: DecimalMode,
  length: number = 2 * packed.length - 1,
): Uint8Array {
  return Uint8Array.from({ length }, (_, i) => {
    const fromEnd = length - 1 - i;
    const byte = packed.at(-1 - ((fromEnd + 1) >> 1)) ?? 0;
    return fromEnd === 0 ? swapped(byte) : DIGIT_ZONE[mode] | (fromEnd % 2 ? byte & 15 : byte >> 4);
  });
}

export type SignPlace = 'leading' | 'trailing';
const SIGNS = { ascii: { plus: 0x2b, minus: 0x2d }, ebcdic: { plus: 0x4e, minus: 0x60 } };

/** 2.2.12: any sign character but a minus is a plus. */
export function packSeparateSign(field: Uint8Array, place: SignPlace, mode: DecimalMode): Uint8Array {
  const sign = field.at(place === 'leading' ? 0 : -1);
  const packed = pack(place === 'leading' ? field.subarray(1) : field.subarray(0, -1));
  packed[packed.length - 1] =
    (packed[packed.length - 1] & 0xf0) | (sign === SIGNS[mode].minus ? MINUS : PLUS);
  return packed;
}

function checked(value: Exact | undefined, field: Uint8Array, kind: string): Exact {
  if (value) return value;
  throw new UnitRecordError('BAD_INPUT', `${toHex(field)} is not a ${kind} decimal field`, {
    next: 'Check its place, its length and its sign.',
  });
}

export function unpackSeparateSign(packed: Uint8Array, place: SignPlace, mode: DecimalMode): Uint8Array {
  const sign = SIGNS[mode][checked(readPacked(packed), packed, 'packed').negative ? 'minus' : 'plus'];
  const digits = unpack(packed, mode).map((byte) => DIGIT_ZONE[mode] | (byte & 15));
  return Uint8Array.from(place === 'leading' ? [sign, ...digits] : [...digits, sign]);
}

export function packedValue(field: Uint8Array): bigint {
  return BigInt(decimalOf(checked(readPacked(field), field, 'packed')));
}

/** An overpunched sign survives a translation to ASCII as the letter that has its punches. */
export function overpunchedValue(field: Uint8Array, mode: DecimalMode): bigint {
  const ebcdic = mode === 'ascii' ? field.map((byte) => ASCII_TO_EBCDIC[byte]) : field;
  return BigInt(decimalOf(checked(readZoned(ebcdic, 'ebcdic'), field, 'zoned')));
}

/** 2.2.10: digit select, significant start and field separator. */
export const EDIT_CONTROLS = {
  ebcdic: { DS: 0x20, SOS: 0x21, FS: 0x22 },
  ascii: { DS: 0x80, SOS: 0x81, FS: 0x82 },
} as const;

/** Table 1-4 pairs the controls too, so a pattern translates like any text. */
export function editPatternFor(mode: DecimalMode, pattern: Uint8Array): Uint8Array {
  return pattern.map((byte) => (mode === 'ascii' ? EBCDIC_TO_ASCII : ASCII_TO_EBCDIC)[byte]);
}

export interface KeyOptions {
  /** ZL and ZT are zoned decimal with a leading and a trailing sign character. Default `CH`, characters. */
  readonly format?: 'CH' | 'ZL' | 'ZT';
  /** The code of the keys. */
  readonly mode: DecimalMode;
  /** For characters. Default: that of their code. */
  readonly collating?: DecimalMode;
}

const MOST_ZONED_KEY_BYTES = 17;

/** 3.7: -1, 0 or 1. */
export function compareKeys(
  one: Uint8Array,
  other: Uint8Array,
  { format = 'CH', mode, collating = mode }: KeyOptions,
): number {
  if (format === 'CH') {
    const table = mode === 'ascii' ? ASCII_TO_EBCDIC : EBCDIC_TO_ASCII;
    const rank = (byte: number | undefined): number =>
      byte === undefined ? -1 : collating === mode ? byte : table[byte];
    const at = one.findIndex((byte, i) => byte !== other[i]);
    return Math.sign(at < 0 ? one.length - other.length : rank(one[at]) - rank(other[at]));
  }
  const [first, second] = [one, other].map((key) => {
    if (key.length >= 2 && key.length <= MOST_ZONED_KEY_BYTES) {
      return packedValue(packSeparateSign(key, format === 'ZL' ? 'leading' : 'trailing', mode));
    }
    throw new UnitRecordError('BAD_INPUT', `a ${format} key cannot have ${key.length} bytes`, {
      next: `Give 2 to ${MOST_ZONED_KEY_BYTES}, the sign included.`,
    });
  });
  return Number(first > second) - Number(first < second);
}

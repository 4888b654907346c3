// Packed and zoned decimal fields, as on the IBM 360 and the UNIVAC 9400.
import { fromHex, toHex } from '../bytes.js';
import { type Exact, fromInteger } from './exact.js';

export type DecimalMode = 'ascii' | 'ebcdic';

export const PLUS = 0xc;
export const MINUS = 0xd;
export const DIGIT_ZONE: Readonly<Record<DecimalMode, number>> = { ascii: 0x30, ebcdic: 0xf0 };

export function isMinusSign(nibble: number): boolean {
  return nibble === 0xb || nibble === MINUS;
}

/** Undefined unless every digit is one, and the sign is A to F. */
export function readPacked(field: Uint8Array): Exact | undefined {
  const [, digits, sign] = /^(\d+)([a-f])$/i.exec(toHex(field)) ?? [];
  return sign ? fromInteger(BigInt(digits), isMinusSign(Number.parseInt(sign, 16))) : undefined;
}

/** `digits` must be odd in number. */
export function writePacked(digits: string, negative: boolean): Uint8Array {
  return fromHex(digits + (negative ? MINUS : PLUS).toString(16));
}

/** The zone of the last digit: CDC's Tables G-5 and G-6. */
const SIGN_ZONES = { ascii: { plus: 0x40, minus: 0x50 }, ebcdic: { plus: PLUS << 4, minus: MINUS << 4 } };

/** The last digit carries the sign, or has none. Undefined if the field is anything else. */
export function readZoned(field: Uint8Array, mode: DecimalMode): Exact | undefined {
  const zone = (field.at(-1) ?? 0) & 0xf0;
  const signed = mode === 'ebcdic' ? zone >= 0xa0 : zone >= 0x30 && zone <= 0x50;
  const sound = field.every(
    (byte, i) => (byte & 15) <= 9 && (i === field.length - 1 || (byte & 0xf0) === DIGIT_ZONE[mode]),
  );
  if (!signed || !sound) return undefined;
  const negative = mode === 'ebcdic' ? isMinusSign(zone >> 4) : zone === SIGN_ZONES.ascii.minus;
  return fromInteger(BigInt(field.map((byte) => byte & 15).join('')), negative);
}

export function writeZoned(digits: string, negative: boolean, mode: DecimalMode): Uint8Array {
  const sign = SIGN_ZONES[mode][negative ? 'minus' : 'plus'];
  return Uint8Array.from(
    digits,
    (digit, i) => Number(digit) | (i === digits.length - 1 ? sign : DIGIT_ZONE[mode]),
  );
}

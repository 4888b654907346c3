// IBM's hexadecimal floating point: a sign, a power of 16 in excess 64, and a fraction.
import { type Exact, fromInteger, order, roundedMagnitude, scaled } from './exact.js';

/** The bits of the whole number. An extended one is two long ones, the second with the lower 14 digits. */
export type HexFloatBits = 32 | 64 | 128;

const HALF = 56n;
const fractionBits = (bits: HexFloatBits): number => (bits === 128 ? 112 : bits - 8);

export function readHexFloat(word: bigint, bits: HexFloatBits): Exact {
  const lead = Number(word >> BigInt(bits - 8));
  const fraction =
    bits === 128
      ? (BigInt.asUintN(56, word >> 64n) << HALF) | BigInt.asUintN(56, word)
      : BigInt.asUintN(bits - 8, word);
  return scaled(fromInteger(fraction, lead >= 0x80), 2n, 4 * ((lead & 0x7f) - 64) - fractionBits(bits));
}

/** Normalized and rounded. A value out of range becomes the largest or the smallest there is, and is `clamped`. */
export function writeHexFloat(
  value: Exact,
  bits: HexFloatBits,
): { readonly word: bigint; readonly clamped: boolean } {
  const width = fractionBits(bits);
  const one = 1n << BigInt(width);
  const sign = value.negative ? 0x80 : 0;
  if (value.numerator === 0n) return { word: BigInt(sign) << BigInt(bits - 8), clamped: false };

  let power = Math.ceil(order(value, 2n) / 4);
  let fraction = roundedMagnitude(scaled(value, 2n, width - 4 * power));
  if (fraction === one) [fraction, power] = [one >> 4n, power + 1];
  const clamped = power > 63 || power < -64;
  if (clamped) [fraction, power] = power > 0 ? [one - 1n, 63] : [one >> 4n, -64];
  const lead = (offset: number): bigint => BigInt(sign | ((power + 64 - offset) & 0x7f));
  if (bits !== 128) return { word: (lead(0) << BigInt(width)) | fraction, clamped };
  const high = (lead(0) << HALF) | (fraction >> HALF);
  return { word: (high << 64n) | (lead(14) << HALF) | BigInt.asUintN(56, fraction), clamped };
}

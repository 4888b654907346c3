// Numbers in 60-bit words: CDC 8-Bit Subroutines (60495500), Appendix E. A negative one is the complement of all.
import { type Exact, fromInteger, order, roundedMagnitude, scaled } from '../../../core/numbers/exact.js';
import { fieldError } from './diagnostic.js';

export interface Special {
  readonly negative: boolean;
  readonly special: 'infinite' | 'indefinite';
}

export type Quantity = Exact | Special;

const ONES = (1n << 60n) - 1n;
const COEFFICIENT = 48;
const INFINITE = 0o3777;
const INDEFINITE = 0o1777;
const [LEAST_EXPONENT, MOST_EXPONENT] = [-1022, 1022];

const isNegative = (word: bigint): boolean => word >> 59n === 1n;
const withSign = (word: bigint, negative: boolean): bigint => (negative ? word ^ ONES : word);
const magnitudeOf = (word: bigint): bigint => withSign(word, isNegative(word));

export function readInteger(word: bigint): Exact {
  return fromInteger(magnitudeOf(word), isNegative(word));
}

export function writeInteger({ numerator, negative }: Exact): bigint {
  if (numerator >> 59n > 0n) throw fieldError('INTEGER VALUE TOO LARGE FOR FIELD');
  return withSign(numerator, negative);
}

/** `lower` is the second word of a double-precision number. */
export function readFloat(upper: bigint, lower = 0n): Quantity {
  const negative = isNegative(upper);
  const biased = Number(magnitudeOf(upper) >> 48n);
  if (biased === INFINITE || biased === INDEFINITE)
    return { negative, special: biased === INFINITE ? 'infinite' : 'indefinite' };
  const [high, low] = [upper, lower].map((word) => BigInt.asUintN(COEFFICIENT, magnitudeOf(word)));
  // The exponent is in ones' complement too, so the bias below zero is 1777.
  const exponent = biased - (biased > INDEFINITE ? 0o2000 : INDEFINITE);
  return scaled(fromInteger((high << 48n) | low, negative), 2n, exponent - COEFFICIENT);
}

function floatWord(coefficient: bigint, exponent: number, negative: boolean): bigint {
  if (exponent > MOST_EXPONENT) throw fieldError('SOURCE EXPONENT TOO LARGE, NOT REPRESENTABLE');
  if (exponent < LEAST_EXPONENT) return withSign(0n, negative);
  return withSign((BigInt(exponent + (exponent < 0 ? INDEFINITE : 0o2000)) << 48n) | coefficient, negative);
}

/** One word or two, normalized and rounded. What is too small becomes zero. */
export function writeFloat(value: Exact, words: 1 | 2): bigint[] {
  const { negative } = value;
  if (value.numerator === 0n) return Array(words).fill(withSign(0n, negative));
  const bits = COEFFICIENT * words;
  let top = order(value, 2n);
  let coefficient = roundedMagnitude(scaled(value, 2n, bits - top));
  if (coefficient >> BigInt(bits) > 0n) [coefficient, top] = [coefficient >> 1n, top + 1];
  return Array.from({ length: words }, (_, i) => {
    const part = BigInt.asUintN(COEFFICIENT, coefficient >> BigInt(bits - COEFFICIENT * (i + 1)));
    return floatWord(part, top - COEFFICIENT * (i + 1), negative);
  });
}

/** Note 5: the first 48 bits of an integer, with an exponent that is not negative. */
export function writeUnnormalized({ numerator, negative }: Exact): bigint {
  const exponent = Math.max(0, numerator.toString(2).length - COEFFICIENT);
  return floatWord(numerator >> BigInt(exponent), exponent, negative);
}

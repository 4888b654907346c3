// Numbers as characters: CDC 8-Bit Subroutines (60495500), Appendix G, notes 13 and 15.
import {
  type Exact,
  fromInteger,
  isInteger,
  order,
  roundedMagnitude,
  scaled,
} from '../../../core/numbers/exact.js';
import { fieldError } from './diagnostic.js';
import type { Quantity } from './words.js';

const NOT_NUMERIC = 'STRING NOT IN NUMERIC SYNTACTIC FORM';
/** The largest 60-bit float is just under 2 to this power. */
const INFINITE_ORDER = 1070;

/** Blanks are ignored, and an exponent needs a decimal point before it. */
export function parseNumber(given: string): Exact {
  const text = given.replaceAll(' ', '');
  if (text === '') return fromInteger(0n);
  const [, sign, whole, fraction, e, power] = /^([-+]?)(\d*)(?:\.(\d*)(?:(E)([-+]?\d*))?)?$/.exec(text) ?? [];
  if (sign === undefined || whole + (fraction ?? '') === '') throw fieldError(NOT_NUMERIC);
  if (e && !/\d/.test(power)) throw fieldError('SYNTAX...NO DIGIT AFTER -E- IN NUMERIC LITERAL');
  if (Math.abs(Number(power)) >= 512) throw fieldError('NUMERIC LITERAL EXPONENT .GE. 512');
  const value = scaled(
    fromInteger(BigInt(whole + (fraction ?? '')), sign === '-'),
    10n,
    Number(power ?? 0) - (fraction?.length ?? 0),
  );
  if (value.numerator > 0n && order(value, 2n) > INFINITE_ORDER)
    throw fieldError('NUMERIC LITERAL OUT OF RANGE (INFINITE)');
  return value;
}

/** Table G-3, for widths 1 to 4. */
const SPECIALS = {
  infinite: { plus: ['F', 'NF', 'INF', 'INF'], minus: ['F', '-F', '-NF', '-INF'] },
  indefinite: { plus: ['D', 'ND', 'IND', 'IND'], minus: ['D', '-D', '-ND', '-IND'] },
};

const digitsTo = (value: Exact, places: number): string =>
  roundedMagnitude(scaled(value, 10n, places)).toString();

/** Undefined if there is no room for it. */
function typeE(value: Exact, d: number, p: number): string | undefined {
  for (const room of [d - 5, d - 6]) {
    const j = Math.min(p, room);
    if (j < 1) return undefined;
    const power = order(value, 10n) - 1;
    const digits = digitsTo(value, j - 1 - power);
    const shown = power + digits.length - j;
    if (shown < -99 && room === d - 5) continue;
    const exponent =
      shown >= 100 ? shown : `${shown < 0 ? '-' : '+'}${String(Math.abs(shown)).padStart(2, '0')}`;
    return `${digits[0]}.${digits.slice(1, j)}E${exponent}`;
  }
  return undefined;
}

/** Undefined if the rules send it on to type E. The names are the manual's. */
function fixedPoint(value: Exact, d: number, p: number): string | undefined {
  const whole = order(value, 10n);
  if (whole >= 1) {
    if (whole > d - 1) return undefined;
    if (whole === d - 1 || whole >= p) return digitsTo(value, 0);
    const j = Math.min(p, d - 1);
    const digits = digitsTo(value, j - whole);
    const point = whole + digits.length - j;
    return `${digits.slice(0, point)}.${digits.slice(point, j)}`;
  }
  const K = 1 - whole;
  if (d < 2 || K - 1 + Math.min(p, d - 5) > d - 1) return undefined;
  const j = Math.min(K - 1 + p, d - 1);
  const digits = digitsTo(value, j).padStart(j, '0');
  // Rounding may carry into the units.
  if (digits.length > j) return `1.${digits.slice(1)}`.slice(0, d);
  return `${j < d - 1 ? '0' : ''}.${digits}`;
}

/** `width` characters, right-justified. `p` is the precision of the source, from Table G-4. */
export function formatNumber(value: Quantity, width: number, p: number): string {
  const sign = value.negative ? '-' : '';
  if (width === 0) return '';
  if ('special' in value)
    return SPECIALS[value.special][sign ? 'minus' : 'plus'][Math.min(width, 4) - 1].padStart(width);
  const d = width - sign.length;
  if (value.numerator === 0n) return `${sign}0`.slice(0, width).padStart(width);
  const plain = isInteger(value)
    ? order(value, 10n) <= d
      ? digitsTo(value, 0)
      : undefined
    : fixedPoint(value, d, p);
  return (sign + (plain ?? typeE(value, d, p) ?? '*'.repeat(d))).padStart(width);
}

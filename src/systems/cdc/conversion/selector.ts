// Selector expressions: CDC 8-Bit Subroutines (60495500), section 2, Tables 2-8 and 2-9.
import { compareExact, type Exact } from '../../../core/numbers/exact.js';
import { codesOf, TRANSLATIONS } from '../folding.js';
import { compareCodes } from '../strings.js';
import { fieldError } from './diagnostic.js';
import { BYTE_BITS, type Bytes } from './field.js';
import type { Locator, Selector } from './plan.js';
import { codesIn, type Located, numberIn } from './read-field.js';

function locate({ field, byte, absolute, bit }: Locator, record: Bytes, position: number): Located {
  const bits = BYTE_BITS[field.medium];
  const current = field.kind === 'bits' ? Math.floor(position / bits) : Math.ceil(position / bits);
  const here = field.kind === 'bits' && bit === undefined;
  const at = here ? position : (absolute ? byte - 1 : current + byte) * bits + (bit ?? 1) - 1;
  const end = record.length * bits;
  if (at < 0) throw fieldError('TEST FIELD NOT IN RECORD, ON LEFT');
  if (at >= end) throw fieldError('TEST FIELD NOT IN RECORD, ON RIGHT');
  if (at + field.length * field.unit > end) throw fieldError('TEST FIELD EXTENDS PAST END OF RECORD');
  return { field, record, at, length: field.length };
}

function valueIn(source: Located): Exact {
  const value = numberIn(source);
  if ('special' in value) throw fieldError(`${value.special.toUpperCase()} SOURCE VALUE NOT REPRESENTABLE`);
  return value;
}

/** Against display code or a literal, letters of either case are equal. The order is that of the first field's code. */
function compareStrings(left: Located, right: Located | string): number {
  const isText = typeof right === 'string';
  const sets = [left.field.set, isText ? 'X' : right.field.set] as const;
  const set = sets.includes('X') && left.field.medium === 'memory' ? 'X' : sets[0];
  const sides = [codesIn(left), isText ? codesOf(right, 'X') : codesIn(right)];
  const longest = Math.max(...sides.map(({ length }) => length));
  const [one, other] = sides.map((codes, i) => {
    const own = sets[i];
    const table = sets.includes('X')
      ? TRANSLATIONS[own].X.map((code) => TRANSLATIONS.X[set][code])
      : TRANSLATIONS[own][set];
    const source = i === 0 ? left : right;
    const fill = typeof source !== 'string' && source.field.kind === 'bits' ? '0' : ' ';
    const extended = new Uint8Array(longest).fill(codesOf(fill, set)[0]);
    extended.set(codes.map((code) => table[code]));
    return extended;
  });
  return compareCodes(one, other, set);
}

/** `position` is the next bit of the source. */
export function selects({ left, holds, right }: Selector, record: Bytes, position: number): boolean {
  const first = locate(left, record, position);
  if ('value' in right) return holds.includes(compareExact(valueIn(first), right.value));
  if ('text' in right) return holds.includes(compareStrings(first, right.text));
  const second = locate(right, record, position);
  const numeric = left.field.kind === 'number' || right.field.kind === 'number';
  return holds.includes(
    numeric ? compareExact(valueIn(first), valueIn(second)) : compareStrings(first, second),
  );
}

// A record as one value for each field, for a spreadsheet, and back.
import { describeCharacter, trimBlanks } from '../../../core/characters.js';
import { hasCode, type UnitRecordError } from '../../../core/errors.js';
import { isMinusSign } from '../../../core/numbers/decimal.js';
import { decimalOf, fromInteger, scaled } from '../../../core/numbers/exact.js';
import { codesOf, TRANSLATIONS } from '../folding.js';
import type { Converted } from './convert.js';
import { fieldError } from './diagnostic.js';
import { type Bytes, precisionOf } from './field.js';
import type { Alternatives, Plan, SimpleItem } from './plan.js';
import { codesIn, type Located, numberIn } from './read-field.js';
import { Walker } from './walk.js';
import { FieldWriter } from './write-field.js';

/** Text; a number that JavaScript holds exactly; any other number, with every digit; or a field that is bad. */
export type Value = string | number | { readonly digits: string } | null;

const SAFE_DIGITS = 15;

/** The common types of a tape, without big integers. Undefined for the rest, and for bad syntax. */
function quickNumber({ field, record, at, length }: Located): number | undefined {
  const start = at >> 3;
  const first = record[start];
  switch (field.type) {
    case 'H':
      return ((first << 24) >> 16) | record[start + 1];
    case 'W':
      return (first << 24) | (record[start + 1] << 16) | (record[start + 2] << 8) | record[start + 3];
    case 'F': {
      const fraction = (record[start + 1] << 16) | (record[start + 2] << 8) | record[start + 3];
      return (first & 0x80 ? -fraction : fraction) * 2 ** (4 * (first & 0x7f) - 280);
    }
    case 'P': {
      if (length === 0 || 2 * length - 1 > SAFE_DIGITS) return undefined;
      let value = 0;
      for (let nibble = 0; nibble < 2 * length - 1; nibble++) {
        const digit = (record[start + (nibble >> 1)] >> (nibble & 1 ? 0 : 4)) & 15;
        if (digit > 9) return undefined;
        value = 10 * value + digit;
      }
      const sign = record[start + length - 1] & 15;
      return sign <= 9 ? undefined : isMinusSign(sign) ? -value : value;
    }
    default:
      return undefined;
  }
}

function valueIn(source: Located): Value {
  const { kind, set, medium, type } = source.field;
  if (kind !== 'number') {
    const codes = codesIn(source);
    const table = TRANSLATIONS[set].A;
    let end = codes.length;
    while (end > 0 && table[codes[end - 1]] === 0x20) end--;
    let text = '';
    for (let i = 0; i < end; i++) text += String.fromCharCode(table[codes[i]]);
    return text;
  }
  const quick = medium === 'tape' ? quickNumber(source) : undefined;
  if (quick !== undefined) return quick;
  const value = numberIn(source);
  if ('special' in value) throw fieldError(`${value.special.toUpperCase()} SOURCE VALUE NOT REPRESENTABLE`);
  const digits = decimalOf(value);
  const near = Number(digits);
  // A 48-bit coefficient fits a JavaScript number, whose shortest spelling then leads back to it.
  const fits = medium === 'memory' && type === 'E' && Math.abs(near) > 1e-300 && Math.abs(near) < 1e300;
  return fits || digits.replace(/^-?[0.]*|\./g, '').length <= SAFE_DIGITS ? near : { digits };
}

/** A field whose destination is named gives the converted value, and none if that has no width. */
function valueFor({ to, explicit }: SimpleItem, source: Located): Value {
  if (!explicit) return valueIn(source);
  const writer = new FieldWriter(to.medium);
  writer.convert(source, to);
  return valueIn({ field: to, record: Uint16Array.from(writer.bytes), at: 0, length: to.length });
}

/** A bad field is null and is reported; the fields after it are still read. */
export function valueReader(
  plan: Plan,
  report: (error: UnitRecordError) => void,
): (record: Bytes) => Value[] {
  let values: Value[] = [];
  const walker: Walker = new Walker(plan, (item, source) => {
    if (item.to.length === 0) return;
    try {
      values.push(valueFor(item, source));
    } catch (error) {
      if (!hasCode(error, 'BAD_INPUT')) throw error;
      values.push(null);
      report(error.with({ place: { byte: walker.byte } }));
    }
  });
  return (record) => {
    values = [];
    const error = walker.walk(record);
    if (error) report(error);
    return values;
  };
}

/** The simple items of a plan that has no selectors, in order. */
export function itemsOf(plan: Plan): SimpleItem[] {
  const all: SimpleItem[] = [];
  const add = (string: Alternatives): boolean =>
    string[0].items.every((item) => {
      for (let count = 0; count < item.repeat; count++) {
        if ('simple' in item) all.push(item.simple);
        else if (!('string' in item && add(item.string))) return false;
      }
      return true;
    });
  add(plan.string);
  return all;
}

function putValue(writer: FieldWriter, { from, to }: SimpleItem, text: string): void {
  if (from.kind !== 'number' && to.kind !== 'number') {
    const stray = /[\u0100-\u{10ffff}\xa0-\xff]/u.exec(text);
    if (stray) throw fieldError(`${describeCharacter(stray[0])} is not ASCII`);
    if (trimBlanks(text).length > to.length) throw fieldError('VALUE TOO LARGE FOR FIELD WIDTH');
    writer.putString(codesOf(text, 'A'), 'A', to, from.kind === 'bits' ? '0' : ' ');
    return;
  }
  const [, sign, whole, fraction = '', power = '0'] =
    /^([-+]?)(\d*)(?:\.(\d*))?(?:e([-+]?\d{1,3}))?$/i.exec(text.trim()) ?? [];
  if (sign === undefined || whole + fraction === '') throw fieldError('STRING NOT IN NUMERIC SYNTACTIC FORM');
  const digits = fromInteger(BigInt(whole + fraction), sign === '-');
  writer.putNumber(scaled(digits, 10n, Number(power) - fraction.length), to, precisionOf(from));
}

/** Each value goes straight to its destination, so it loses nothing in the source's type. Each item but a fill takes one. */
export function convertValues(
  plan: Plan,
  items: readonly SimpleItem[],
  values: readonly string[],
): Converted {
  const writer = new FieldWriter(plan.to.medium);
  const done = (error?: UnitRecordError): Converted => ({
    bytes: writer.bytes,
    fields: [],
    error,
    truncated: writer.truncated,
  });
  let column = 0;
  try {
    for (const item of items) {
      if (item.from.length === 0)
        writer.convert({ field: item.from, record: new Uint8Array(0), at: 0, length: 0 }, item.to);
      else if (item.to.length === 0) column++;
      else putValue(writer, item, values[column++]);
    }
  } catch (error) {
    if (!hasCode(error, 'BAD_INPUT')) throw error;
    return done(error.with({ place: { column } }));
  }
  return done();
}

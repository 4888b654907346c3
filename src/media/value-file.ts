// Records of values, as CSV or as JSON lines.
import { parse } from 'csv-parse/sync';
import { type Place, UnitRecordError } from '../core/errors.js';
import type { Value } from '../systems/cdc/conversion/values.js';
import type { Input } from './input-file.js';
import { MAX_LINE_CHARACTERS, readLines, type TextOptions } from './text-input.js';

export const VALUE_FORMS = ['jsonl', 'csv'] as const;
export type ValueForm = (typeof VALUE_FORMS)[number];

/** What a spreadsheet would take for a formula. An apostrophe goes before it, and before text that starts so already. */
const FORMULA = /^'*(\s*[-+=@]|[\t\r])/;
const NEEDS_CARE = /^[-+=@'\s]|[",\r\n]/;

function numberText(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

function csvField(value: Value): string {
  if (typeof value === 'number') return numberText(value);
  if (typeof value !== 'string') return value?.digits ?? '';
  if (!NEEDS_CARE.test(value)) return value;
  const text = FORMULA.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A number that JSON.parse would round is a string. */
function jsonField(value: Value): string {
  return typeof value === 'number'
    ? numberText(value)
    : JSON.stringify(typeof value === 'object' && value ? value.digits : value);
}

export function formatValues(values: readonly Value[], form: ValueForm): string {
  const field = form === 'csv' ? csvField : jsonField;
  let line = '';
  for (let i = 0; i < values.length; i++) line += i === 0 ? field(values[i]) : `,${field(values[i])}`;
  return form === 'csv' ? `${line || '""'}\n` : `[${line}]\n`;
}

function jsonValues(line: string): string[] {
  // Numbers are quoted first, so that they keep their digits.
  const values: unknown = JSON.parse(
    line.replace(/"(?:[^"\\]|\\.)*"|(-?\d[-+.\deE]*)/g, (token, number) => (number ? `"${token}"` : token)),
  );
  if (Array.isArray(values) && values.every((value) => typeof value === 'string')) return values;
  throw new SyntaxError('it is not an array of strings and numbers');
}

function csvValues(line: string, delimiter: string): string[] {
  const [values] = parse(line, { delimiter, record_delimiter: '\0\0', relax_quotes: true });
  return values.map((value) => (value[0] === "'" && FORMULA.test(value) ? value.slice(1) : value));
}

export interface ValueFileOptions extends TextOptions {
  /** Default: a comma, or what a first line `sep=;` says. */
  readonly delimiter?: string;
  /** The first record holds the names of the columns. */
  readonly header?: boolean;
}

/** Empty lines are passed over. */
export function* readValues(
  input: Input,
  form: ValueForm,
  options: ValueFileOptions = {},
): Generator<[string[], Place]> {
  let { delimiter = ',', header = false } = options;
  let record = '';
  let place: Place = {};
  const refuse = (reason: string): never => {
    throw new UnitRecordError('BAD_INPUT', `this is not a record of ${form}: ${reason}`, {
      place,
      next: 'Check --as.',
    });
  };
  for (const { number, text } of readLines(input, options)) {
    if (record === '') place = { file: input.name, line: number };
    if (record === '' && text.trim() === '') continue;
    if (number === 1 && /^sep=.$/i.test(text)) {
      delimiter = text[4];
      continue;
    }
    record += text;
    let values: string[];
    try {
      values = form === 'csv' ? csvValues(record, delimiter) : jsonValues(record);
    } catch (error) {
      const open = (error as { code?: string }).code === 'CSV_QUOTE_NOT_CLOSED';
      if (!open || record.length > MAX_LINE_CHARACTERS / 16) return refuse((error as Error).message);
      record += '\n';
      continue;
    }
    record = '';
    if (!header) yield [values, place];
    header = false;
  }
  if (record !== '') refuse('a quotation is not closed');
}

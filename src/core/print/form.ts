import { UnitRecordError } from '../errors.js';

export const VFU_CHANNELS = 12;
export const MAX_FORM_LINES = 255;
const MAX_MARGIN = 159;

/** A kind of paper, with its vertical format unit. Lines count from 1 at the perforation. */
export interface Form {
  readonly name: string;
  readonly linesPerInch: 6 | 8;
  /** The line at which the paper stands when the form is mounted. */
  readonly head: number;
  /** One word for each line of the form; bit n - 1 is a stop in channel n. */
  readonly vfu: Uint16Array;
  /** How many columns stay blank at the left. */
  readonly margin?: number;
  /** The last line that spacing may reach before the listing goes on at the head of the next page. */
  readonly fullForm?: number;
}

export interface FormLayout {
  readonly name: string;
  readonly lines: number;
  /** Default 6. */
  readonly linesPerInch?: 6 | 8;
  /** Default: the first stop in channel 1, else line 1. */
  readonly head?: number;
  readonly margin?: number;
  readonly fullForm?: number;
  /** The lines that have a stop, by channel. */
  readonly stops: Readonly<Record<number, readonly number[]>>;
}

export function createForm(layout: FormLayout): Form {
  const { name, lines, linesPerInch = 6, margin, fullForm, stops } = layout;
  const check = (what: string, value: number, most: number): number => {
    if (Number.isInteger(value) && value >= 1 && value <= most) return value;
    throw new UnitRecordError('BAD_INPUT', `form ${name}: ${what} ${value} is out of range`, {
      next: `Use 1 to ${most}.`,
    });
  };
  const vfu = new Uint16Array(check('length', lines, MAX_FORM_LINES));
  for (const [channel, stopLines] of Object.entries(stops)) {
    const bit = 1 << (check('channel', Number(channel), VFU_CHANNELS) - 1);
    for (const line of stopLines) vfu[check('line', line, lines) - 1] |= bit;
  }
  const firstStop = vfu.findIndex((channels) => (channels & 1) !== 0) + 1;
  const head = check('head of form', layout.head ?? (firstStop || 1), lines);
  if (fullForm !== undefined && check('full-form level', fullForm, lines) < head) {
    throw new UnitRecordError('BAD_INPUT', `form ${name}: the full-form level is above the head of form`, {
      next: `Use ${head} to ${lines}.`,
    });
  }
  return {
    name,
    linesPerInch,
    head,
    vfu,
    ...(margin ? { margin: check('margin', margin, MAX_MARGIN) } : {}),
    ...(fullForm === undefined ? {} : { fullForm }),
  };
}

/** The same paper at another line density. Each stop keeps its place on the page, to the nearest line. */
export function atDensity(form: Form, linesPerInch: 6 | 8): Form {
  if (linesPerInch === form.linesPerInch) return form;
  const ratio = linesPerInch / form.linesPerInch;
  const lines = Math.max(1, Math.round(form.vfu.length * ratio));
  const scaled = (line: number): number => Math.min(lines, Math.round((line - 1) * ratio) + 1);
  const stops: Record<number, number[]> = {};
  for (let channel = 1; channel <= VFU_CHANNELS; channel++) {
    stops[channel] = stopsOf(form, channel).map(scaled);
  }
  const fullForm = form.fullForm && scaled(form.fullForm);
  return createForm({ ...form, lines, linesPerInch, head: scaled(form.head), fullForm, stops });
}

export function stopsOf(form: Form, channel: number): number[] {
  return Array.from(form.vfu, (_, index) => index + 1).filter((line) => hasStop(form, line, channel));
}

export function hasStop(form: Form, line: number, channel: number): boolean {
  return channel >= 1 && channel <= VFU_CHANNELS && (form.vfu[line - 1] & (1 << (channel - 1))) !== 0;
}

export const DEFAULT_FORM: Form = createForm({ name: 'default', lines: 66, stops: { 1: [1] } });

import { UnitRecordError } from '../errors.js';

export const VFU_CHANNELS = 12;
export const MAX_FORM_LINES = 255;

/** A kind of paper, with its vertical format unit. Lines count from 1 at the perforation. */
export interface Form {
  readonly name: string;
  readonly linesPerInch: 6 | 8;
  /** The line at which the paper stands when the form is mounted. */
  readonly head: number;
  /** One word for each line of the form; bit n - 1 is a stop in channel n. */
  readonly vfu: Uint16Array;
}

export interface FormLayout {
  readonly name: string;
  readonly lines: number;
  /** Default 6. */
  readonly linesPerInch?: 6 | 8;
  /** Default: the first stop in channel 1, else line 1. */
  readonly head?: number;
  /** The lines that have a stop, by channel. */
  readonly stops: Readonly<Record<number, readonly number[]>>;
}

export function createForm({ name, lines, linesPerInch = 6, head, stops }: FormLayout): Form {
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
  return { name, linesPerInch, head: check('head of form', head ?? (firstStop || 1), lines), vfu };
}

export function hasStop(form: Form, line: number, channel: number): boolean {
  return channel >= 1 && channel <= VFU_CHANNELS && (form.vfu[line - 1] & (1 << (channel - 1))) !== 0;
}

export const DEFAULT_FORM: Form = createForm({ name: 'default', lines: 66, stops: { 1: [1] } });

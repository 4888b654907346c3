import { UnitRecordError } from '../errors.js';
import { createForm, type Form } from './form.js';

const SETTING = /^(?:(lines|lpi|head|margin|full)=(\d+)|(\d+)=(\d+(?:\+\d+)*))$/;

/** A form spelled out, as in `lines=66,lpi=6,head=4,margin=0,full=60,1=4,2=20+40`. A number names a channel. */
export function parseForm(text: string): Form {
  const values: Record<string, number | undefined> = {};
  const stops: Record<number, number[]> = {};
  for (const part of text.split(',')) {
    const [matched, name, value, channel, lines] = SETTING.exec(part.trim().toLowerCase()) ?? [];
    if (!matched || (name === 'lpi' && value !== '6' && value !== '8')) {
      throw new UnitRecordError('BAD_USAGE', `'${part}' is not a setting of a form`, {
        next: 'Give lines=, lpi= (6 or 8), head=, margin=, full=, and stops such as 2=20+40, with commas between.',
      });
    }
    if (name) values[name] = Number(value);
    else stops[Number(channel)] = lines.split('+').map(Number);
  }
  const { lpi, head, margin, full: fullForm } = values;
  const linesPerInch = lpi === 8 ? 8 : 6;
  stops[1] ??= [head ?? 1];
  return createForm({
    name: text,
    lines: values.lines ?? 11 * linesPerInch,
    linesPerInch,
    head,
    margin,
    fullForm,
    stops,
  });
}

import { UnitRecordError } from '../errors.js';
import type { Settings } from '../settings.js';
import { CARD_ROWS } from './card.js';

/** How a reader's twelve rows are wired to an adapter's inputs. */
export interface RowWiring {
  /** The row on each input, from bit 11 down to bit 0. */
  readonly rows: readonly number[];
  /** The level of an input under a hole. */
  readonly hole: 0 | 1;
}

/** From the settings `rows=` and `holes=`. */
export function rowWiring(settings: Settings): RowWiring {
  const hole = settings.choice('holes', ['low', 'high']) === 'high' ? 1 : 0;
  const text = settings.text('rows')?.trim() ?? CARD_ROWS.join();
  if (/^reversed?$/i.test(text)) return { rows: CARD_ROWS.toReversed(), hole };
  const rows = text.split(/[\s,-]+/).map((word) => (/^\d+$/.test(word) ? Number(word) : -1));
  if (rows.length === CARD_ROWS.length && CARD_ROWS.every((row) => rows.includes(row))) return { rows, hole };
  throw new UnitRecordError('BAD_ADDRESS', `the setting rows=${text} is not valid`, {
    next: `Name each row once, from bit 11 down to bit 0, as in rows=${CARD_ROWS.join()}; or write rows=reversed.`,
  });
}

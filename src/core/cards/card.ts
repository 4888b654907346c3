import { UnitRecordError } from '../errors.js';

/** 80 columns of 12 holes. Row 12 is 0x800 and row 9 is 0x001. */
export type Card = Uint16Array;

export const CARD_COLUMNS = 80;
export const ALL_HOLES = 0xfff;

/** The rows from the top edge down. */
export const CARD_ROWS: readonly number[] = [12, 11, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

/** The order in which the manuals name holes. */
const SPOKEN_ORDER = [12, 11, 0, 9, 8, 1, 2, 3, 4, 5, 6, 7];

export function blankCard(): Card {
  return new Uint16Array(CARD_COLUMNS);
}

export function rowMask(row: number): number {
  return 0x800 >> CARD_ROWS.indexOf(row);
}

/** The column with these holes: `12-8-3` gives 0x842, and `none` a blank. */
export function parsePunches(punches: string): number {
  if (punches.toLowerCase() === 'none') return 0;
  return punches.split('-').reduce((column, row) => {
    if (!/^(\d|11|12)$/.test(row)) {
      throw new UnitRecordError('BAD_INPUT', `'${punches}' is not a list of card rows`, {
        next: "Join rows 12, 11 and 0 to 9 with hyphens, as in 12-8-3, or write 'none'.",
      });
    }
    return column | rowMask(Number(row));
  }, 0);
}

export function formatPunches(column: number): string {
  return SPOKEN_ORDER.filter((row) => column & rowMask(row)).join('-') || 'none';
}

export function checkCard(card: Card): void {
  if (card.length !== CARD_COLUMNS || card.some((column) => column > ALL_HOLES)) {
    throw new UnitRecordError('BAD_INPUT', 'a card must be 80 columns of 12 bits', {
      next: 'Start from blankCard(), or encode text with a card code.',
    });
  }
}

/** Counted from 1. */
export function differingColumns(one: Card, other: Card): number[] {
  return Array.from(one.keys(), (index) => index + 1).filter(
    (column) => one[column - 1] !== other[column - 1],
  );
}

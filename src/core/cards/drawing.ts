import { visible } from '../characters.js';
import { CARD_COLUMNS, CARD_ROWS, type Card, rowMask } from './card.js';

/** A card as lines for a terminal, with `text` along its top edge. */
export function drawCard(card: Card, text: string): string[] {
  const rows = CARD_ROWS.map((row) => {
    const holes = Array.from(card, (column) => (column & rowMask(row) ? '█' : row > 9 ? ' ' : '·'));
    return `${String(row).padStart(2)} │${holes.join('')}│`;
  });
  const edge = '─'.repeat(CARD_COLUMNS);
  return [`    ${edge}┐`, `   ╱${visible(text).padEnd(CARD_COLUMNS)}│`, ...rows, `   └${edge}┘`];
}

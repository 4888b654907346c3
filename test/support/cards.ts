import { blankCard, parsePunches } from '../../src/core/index.js';

/** A card from the holes of its first columns: `card('7-8-9', 'none', '12-1')`. */
export function card(...columns: string[]) {
  const holes = blankCard();
  holes.set(columns.map(parsePunches));
  return holes;
}

/** Cards in SIMH's `bin` layout. */
export function binDeck(cards: Uint16Array[]) {
  const bytes = Buffer.alloc(160 * cards.length);
  for (const [i, column] of cards.flatMap((holes) => [...holes]).entries())
    bytes.writeUInt16LE(column << 4, 2 * i);
  return new Uint8Array(bytes);
}

/** The strikes of a `.jsonl` paper as `[page, line, text]`. */
export const strikesOf = (jsonl: string) =>
  jsonl
    .split('\n')
    .filter(Boolean)
    .map((line) => Object.values(JSON.parse(line)));

/** A job's events, and the options that collect them. */
export function listener(more = {}) {
  const events = [];
  const findings = () => events.filter(({ type }) => type === 'finding').map(({ finding }) => finding);
  return { events, findings, options: { patience: 60_000, onEvent: (event) => events.push(event), ...more } };
}

// Sequence numbers: a name that may be empty, then digits, usually in columns 73 to 80.
import { visible } from '../characters.js';
import type { Finding } from '../finding.js';
import type { Card } from './card.js';
import { ANSI_CARD_CODE, type CardCode } from './card-code.js';

export interface SequenceOptions {
  /** The first and last column of the field. Default 73 and 80. */
  readonly columns?: readonly [first: number, last: number];
  /** What each number adds to the one before. Default: what is most common in the deck. */
  readonly step?: number;
  readonly code?: CardCode;
}

interface Numbered {
  readonly card: number;
  readonly field: string;
  readonly name: string;
  /** Undefined if the field has no digits at its end. */
  readonly value?: number;
}

const STEPS_COUNTED = 1000;

function* numbersOf(
  cards: Iterable<Card>,
  { columns = [73, 80], code = ANSI_CARD_CODE }: SequenceOptions,
): Generator<Numbered> {
  let card = 0;
  for (const holes of cards) {
    const field = code.decode(holes.subarray(columns[0] - 1, columns[1])).trim();
    const [, name, digits] = /^(.*?) *(\d*)$/s.exec(field) ?? ['', field, ''];
    yield { card: ++card, field: visible(field), name, value: digits === '' ? undefined : Number(digits) };
  }
}

function commonStep(numbers: Iterable<Numbered>): number | undefined {
  const counts = new Map<number, number>();
  let before: number | undefined;
  for (const { value } of numbers) {
    if (value === undefined) continue;
    const step = value - (before ?? value);
    if (step > 0 && (counts.has(step) || counts.size < STEPS_COUNTED))
      counts.set(step, (counts.get(step) ?? 0) + 1);
    before = value;
  }
  return before === undefined
    ? undefined
    : ([...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0])[0]?.[0] ?? 1);
}

/** Gaps, repeats and disorder. A new name starts a new count. `cards` is run twice. */
export function* checkSequence(
  cards: () => Iterable<Card>,
  options: SequenceOptions = {},
): Generator<Finding> {
  const common = commonStep(numbersOf(cards(), options));
  if (common === undefined) {
    const [first, last] = options.columns ?? [73, 80];
    return yield {
      kind: 'mismatch',
      place: {},
      reason: `no card has a sequence number in columns ${first} to ${last}`,
    };
  }
  const step = options.step ?? common;
  let before: Numbered | undefined;
  for (const now of numbersOf(cards(), options)) {
    const found = (reason: string): Finding => ({ kind: 'mismatch', place: { card: now.card }, reason });
    if (now.value === undefined) {
      yield found('the card has no sequence number');
      continue;
    }
    if (before?.value !== undefined && before.name === now.name) {
      const rise = now.value - before.value;
      if (rise === 0) yield found(`${now.field} is repeated`);
      else if (rise < 0) yield found(`${now.field} is out of order: it follows ${before.field}`);
      else if (rise > step)
        yield found(`there is a gap between ${before.field} and ${now.field}, where the step is ${step}`);
    }
    before = now;
  }
}

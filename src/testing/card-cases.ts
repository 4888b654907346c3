import { strict as assert } from 'node:assert';
import { type Card, formatPunches } from '../core/cards/card.js';
import type { CardPunch } from '../devices/card-punch.js';
import type { CardRead, CardReader } from '../devices/card-reader.js';
import { type ContractCase, contractCase, gather, refuses, type Witness } from './case.js';
import { RIPPLE_DECK_CARDS, rippleDeck } from './patterns.js';

/** `cards` must be the deck from card `first` to card `last`, counting from 1. */
function checkDeck(
  cards: readonly Card[],
  first: number,
  last: number,
  deck: readonly Card[] = rippleDeck(),
): void {
  const wanted = deck.slice(first - 1, last);
  for (const [i, card] of cards.slice(0, wanted.length).entries()) {
    const column = wanted[i].findIndex((holes, at) => holes !== card[at]);
    if (column < 0) continue;
    const [found, expected] = [formatPunches(card[column]), formatPunches(wanted[i][column])];
    assert.fail(`card ${first + i}, column ${column + 1} has ${found}, not ${expected}`);
  }
  assert.equal(cards.length, wanted.length, `${cards.length} cards, not ${wanted.length}`);
}

function checkReads(
  reads: readonly CardRead[],
  { hopper }: Witness,
  first: number,
  last = Number.POSITIVE_INFINITY,
): void {
  for (const [i, { error }] of reads.entries()) assert.equal(error, undefined, `card ${first + i}: ${error}`);
  const cards = reads.map(({ card }) => card);
  if (hopper !== 'any') checkDeck(cards, first, last, hopper);
  else if (Number.isFinite(last))
    assert.equal(cards.length, last - first + 1, `${cards.length} cards were read`);
  else assert.ok(cards.length > 0, 'the deck is too short');
}

/** The hopper starts with the ripple deck. */
export const READER_CASES: readonly ContractCase<CardReader>[] = [
  contractCase('is ready, with cards in the hopper', async (reader) => {
    const { ready, hopperEmpty, jam } = await reader.status();
    assert.deepEqual({ ready, hopperEmpty, jam }, { ready: true, hopperEmpty: false, jam: false });
  }),

  contractCase('picks nothing once aborted', async (reader) => {
    await refuses(gather(reader.read({ signal: AbortSignal.abort() })), 'ABORTED');
  }),

  contractCase('reads as many cards as asked for', async (reader, witness) => {
    checkReads(await gather(reader.read({ limit: 3 })), witness, 1, 3);
  }),

  contractCase('offset-stacks a card, or refuses to', async (reader) => {
    if (reader.canOffsetStack) await reader.offsetStack();
    else await refuses(reader.offsetStack(), 'UNSUPPORTED');
  }),

  contractCase('loses no card when the caller stops early', async (reader, witness) => {
    const reads: CardRead[] = [];
    for (let call = 0; call < 2; call++) {
      for await (const read of reader.read()) {
        reads.push(read);
        break;
      }
    }
    checkReads(reads, witness, 4, 5);
    return witness.hopper === 'any' ? 'only a known deck can show that' : undefined;
  }),

  contractCase('reads to the last card and ends at the empty hopper', async (reader, witness) => {
    checkReads(await gather(reader.read()), witness, 6);
  }),

  contractCase('reads nothing from an empty hopper', async (reader) => {
    assert.equal((await gather(reader.read())).length, 0, 'cards came from an empty hopper');
  }),
];

async function punchRipple(punch: CardPunch, witness: Witness, first: number, last: number): Promise<void> {
  async function* slowly(): AsyncGenerator<Card> {
    yield* rippleDeck().slice(first - 1, last);
  }
  const done: Card[] = [];
  await punch.punch(slowly(), { onDone: (card) => done.push(card) });
  checkDeck(done, first, last);
  // A keypunch that verifies runs a blank card after each call.
  const inked = (cards: readonly Card[]): Card[] => cards.filter((card) => card.some((holes) => holes !== 0));
  const stacker = await witness.punched?.();
  if (stacker === undefined) return;
  if (punch.driver === 'kpgolem' && punch.checksAfterPunch) {
    assert.deepEqual(inked(stacker), inked(rippleDeck().slice(0, last)));
  } else {
    checkDeck(stacker, 1, last);
  }
}

/** The hopper starts with blank cards, and the stacker ends with the ripple deck. */
export const PUNCH_CASES: readonly ContractCase<CardPunch>[] = [
  contractCase('is ready', async (punch) => {
    assert.equal((await punch.status()).ready, true, 'the punch is not ready');
  }),

  contractCase('punches nothing once aborted', async (punch) => {
    await refuses(punch.punch(rippleDeck(), { signal: AbortSignal.abort() }), 'ABORTED');
  }),

  contractCase('refuses a card that is not 80 columns of 12 holes', async (punch) => {
    await refuses(punch.punch([new Uint16Array(81)]), 'BAD_INPUT');
    await refuses(punch.punch([new Uint16Array(80).fill(0x1000)]), 'BAD_INPUT');
  }),

  contractCase('punches one card', (punch, witness) => punchRipple(punch, witness, 1, 1)),

  contractCase('punches every row, and a blank card, in order', (punch, witness) =>
    punchRipple(punch, witness, 2, RIPPLE_DECK_CARDS),
  ),
];

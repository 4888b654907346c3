import { ALL_HOLES, blankCard, CARD_COLUMNS } from '../../../core/cards/card.js';
import { throwIfAborted } from '../../../core/errors.js';
import type { Link } from '../../../transport/link.js';
import type { CardRead, CardReader } from '../../card-reader.js';
import { conditionError } from '../../conditions.js';
import type { ReadOptions } from '../../device.js';
import type { Exchange } from './console.js';
import { Keypunch, RELEASE_MS } from './keypunch.js';

const READ = 'OK Read card:';
const COLUMN = /^(0[0-9A-F]{3}|1000)$/;

export interface KeypunchReaderOptions {
  readonly timeout: number;
  /** Whether the first card must be moved from the punch station to the read station. */
  readonly prime: boolean;
  /** How many cards the deck has. Asking for one more leaves a command waiting in the adapter. */
  readonly cards: number;
}

function cardOf({ result = '', remarks }: Exchange): CardRead {
  const words = result.slice(READ.length).split(' ');
  const card = blankCard().map((_, i) =>
    COLUMN.test(words[i]) ? Number.parseInt(words[i], 16) & ALL_HOLES : 0,
  );
  const sound =
    result.startsWith(READ) && words.length === CARD_COLUMNS && words.every((word) => COLUMN.test(word));
  if (!sound) return { card, error: 'the reply was garbled' };
  return remarks.length > 0 ? { card, error: remarks[0] } : { card };
}

export class KeypunchReader extends Keypunch implements CardReader {
  readonly kind = 'reader';
  readonly canOffsetStack = false;
  #primed: boolean;
  #cardsLeft: number;

  constructor(link: Link, { timeout, prime, cards }: KeypunchReaderOptions) {
    super(link, timeout, false);
    this.#primed = !prime;
    this.#cardsLeft = cards;
  }

  async *read({
    limit = Number.POSITIVE_INFINITY,
    signal,
  }: ReadOptions = {}): AsyncGenerator<CardRead, void> {
    for (let count = 0; count < limit && this.#cardsLeft > 0; count++) {
      throwIfAborted(signal);
      // With no columns, a punch command only releases the card.
      this.#primed ||= (await this.#run('P', 0)) !== undefined;
      const exchange = this.#primed ? await this.#run('R', 1) : undefined;
      if (exchange === undefined) return;
      this.#cardsLeft--;
      yield cardOf(exchange);
    }
  }

  async offsetStack(): Promise<void> {
    throw conditionError('UNSUPPORTED', this.name, 'it has no offset stacker');
  }

  /** Sends the command unless it is waiting in the adapter already. Nothing if no card is registered. */
  async #run(command: string, cards: number): Promise<Exchange | undefined> {
    if (this.latest === undefined) await this.console.prepare();
    return this.guarded(cards, async () => {
      const exchange = this.latest ?? (await this.console.send(command));
      const done = await this.console.finish(exchange, RELEASE_MS);
      this.latest = done ? undefined : exchange;
      return done ? exchange : undefined;
    });
  }
}

import { hex, sameValues } from '../../../core/bytes.js';
import { blankCard, CARD_COLUMNS, type Card, checkCard } from '../../../core/cards/card.js';
import { throwIfAborted, UnitRecordError } from '../../../core/errors.js';
import type { Link } from '../../../transport/link.js';
import type { CardPunch } from '../../card-punch.js';
import type { FeedOptions, Source } from '../../device.js';
import type { Exchange } from './console.js';
import { BLANK, COLUMN_MS, Keypunch, RELEASE_MS } from './keypunch.js';

const PUNCHED = 'OK Punch operation complete';
const MISMATCH = /^WARN Verify error column (\d+)/;
const VERIFIED = /^Last card verified/;

/** A card that has been sent and not confirmed. */
interface Pass {
  readonly card: Card;
  readonly exchange: Exchange;
}

/** A column of several holes is punched a hole at a time. */
function punchingMs(card: Card): number {
  const holes = (column: number): number => column.toString(2).replaceAll('0', '').length;
  return card.reduce(
    (ms, column) => ms + COLUMN_MS * (holes(column) > 1 ? holes(column) + 3 : 1),
    RELEASE_MS,
  );
}

export class KeypunchPunch extends Keypunch implements CardPunch {
  readonly kind = 'punch';
  readonly checksAfterPunch: boolean;
  /** Oldest first. After a stall these are offered again, and are then taken up instead of being punched twice. */
  #passes: Pass[] = [];

  constructor(link: Link, timeout: number, verify: boolean) {
    super(link, timeout, verify);
    this.checksAfterPunch = verify;
  }

  async punch(cards: Source<Card>, { onDone, signal }: FeedOptions<Card> = {}): Promise<void> {
    throwIfAborted(signal);
    /** When verifying: the card at the read station, which is checked while the next is punched. */
    let unverified: Card | undefined;
    const run = async (card: Card): Promise<void> => {
      const previous = unverified;
      unverified = undefined;
      await this.#pass(card, previous !== undefined);
      const done = this.checksAfterPunch ? previous : card;
      if (done) this.#passes.shift();
      if (done) onDone?.(done);
      if (this.checksAfterPunch) unverified = card;
    };
    try {
      for await (const card of cards) {
        checkCard(card);
        throwIfAborted(signal);
        await run(card);
      }
    } finally {
      if (unverified) {
        await run(blankCard());
        this.#passes = [];
      }
    }
  }

  protected override clear(): void {
    super.clear();
    this.#passes = [];
  }

  async #pass(card: Card, verifying: boolean): Promise<void> {
    const before = verifying ? 1 : 0;
    if (this.#passes.length === before) await this.#send(card, before);
    const pass = this.#passes[before];
    const { exchange } = pass;
    const spoiled = before + 1;
    if (!(await this.guarded(spoiled, () => this.console.finish(exchange, punchingMs(pass.card))))) {
      const unchecked = verifying ? ', and throw away the card at the read station, which is unverified' : '';
      throw new UnitRecordError('HOPPER_EMPTY', 'no card is registered at the punch station', {
        place: { file: this.name },
        next: `Check that the last card came out whole, and register a blank one. If you stop here, reset the adapter first${unchecked}.`,
      });
    }
    const reason = sameValues(pass.card, card)
      ? complaint(exchange, verifying)
      : 'a card left waiting by an earlier call has been punched';
    if (reason === undefined) return;
    const count = this.#passes.length;
    this.clear();
    throw new UnitRecordError('PUNCH_CHECK', reason, {
      place: { file: this.name },
      next: `Throw away the last ${count === 1 ? 'card' : `${count} cards`} punched, counting the one at the read station.`,
      inDoubt: spoiled,
    });
  }

  async #send(card: Card, unverified: number): Promise<void> {
    await this.guarded(unverified, async () => {
      if (!(await this.console.prepare()) || unverified === 0) return;
      throw new UnitRecordError('ADAPTER_RESET', 'the adapter lost track of the card that it was to verify', {
        place: { file: this.name },
        next: 'Check its power and cable, and throw away the card at the read station.',
      });
    });
    // Releasing is ten times as fast as spacing, but only the columns that were sent are verified.
    const length = this.checksAfterPunch ? CARD_COLUMNS : card.findLastIndex((holes) => holes !== 0) + 1;
    // Upper-case digits would be punched as blanks.
    const columns = Array.from(card.subarray(0, length || 1), (holes) =>
      hex(holes || BLANK, 4).toLowerCase(),
    );
    this.latest = await this.guarded(unverified + 1, () => this.console.send(`P${columns.join(' ')}`));
    this.#passes.push({ card: card.slice(), exchange: this.latest });
  }
}

/** "Last card verified" is printed after a mismatch too, so only the warnings count. */
function complaint({ command, echo, result, remarks }: Exchange, verifying: boolean): string | undefined {
  if (echo !== command || result !== PUNCHED) return 'a card was garbled on the line';
  const stranger = remarks.find((line) => !MISMATCH.test(line) && !VERIFIED.test(line));
  if (stranger !== undefined) return `the adapter objected to a card (${stranger})`;
  if (!verifying) return undefined;
  const columns = remarks.flatMap((line) => MISMATCH.exec(line)?.[1] ?? []);
  if (columns.length > 0) return `a card did not read back as it was punched (column ${columns.join(', ')})`;
  return remarks.length > 0 ? undefined : 'the adapter did not verify a card';
}

// texane's PIC18F4550 adapter for the Documation M600, on USB bulk or RS-232: docs/hardware.md.
import { bytesToWordsLE, sameValues } from '../../../core/bytes.js';
import { blankCard, CARD_COLUMNS, type Card, rowMask } from '../../../core/cards/card.js';
import { type RowWiring, rowWiring } from '../../../core/cards/row-wiring.js';
import type { Link } from '../../../transport/link.js';
import type { CardRead } from '../../card-reader.js';
import { conditionError } from '../../conditions.js';
import { DocumationReader, type Lines } from '../documation/reader.js';
import type { Driver } from '../driver.js';
import { inDoubt, probe, timeoutOf } from '../receiver.js';

const Request = { READ: 0, ALARMS: 1, SELF_TEST: 2, RESET: 4 } as const;
const Alarm = { ERROR: 0x01, HOPPER: 0x02, MOTION: 0x04, NOT_READY: 0x08, ALL: 0x0f } as const;
const REPLY_BYTES = 2 + 2 * CARD_COLUMNS;

const REPLY_MS = 2000;
const QUIET_MS = 100;
const RESET_POLLS = 8;

interface Options {
  readonly timeout: number;
  readonly wiring: RowWiring;
  /** Pulse the reader's RESET on opening. */
  readonly reset: boolean;
}

function isSelfTest(reply: Uint8Array): boolean {
  return reply.length === REPLY_BYTES && bytesToWordsLE(reply.subarray(2)).every((word, n) => word === n);
}

function faultOf(alarms: number): string | undefined {
  if (alarms & Alarm.ERROR) return 'read check';
  return alarms & Alarm.MOTION ? 'motion check' : undefined;
}

class M600Reader extends DocumationReader {
  readonly driver = 'm600';
  readonly model = 'M600Reader';
  readonly #options: Options;
  /** A read has gone unanswered, and a self-test waits behind it to show when the adapter is free. */
  #hung = false;
  #lateCard: CardRead | undefined;
  /** What the adapter's column area held last. */
  #stale: Uint8Array = new Uint8Array();

  constructor(link: Link, options: Options) {
    super(link);
    this.#options = options;
  }

  async connect(signal?: AbortSignal): Promise<this> {
    await this.#probe(signal, async () => {
      await this.receiver.drain(QUIET_MS);
      const reply = await this.#ask(Request.SELF_TEST, REPLY_MS / 2);
      return isSelfTest(reply) && (await this.receiver.drain(QUIET_MS)).length === 0;
    });
    if (!this.#options.reset) return this;
    await this.#ask(Request.RESET, REPLY_MS);
    for (let poll = 0; poll < RESET_POLLS && !(await this.lines()).ready; poll++) {
      await this.clock.sleep(1000, signal);
    }
    return this;
  }

  protected override get holdsCard(): boolean {
    return this.#lateCard !== undefined;
  }

  protected async lines(): Promise<Lines> {
    if (!(await this.#isFree(QUIET_MS))) {
      return { ready: false, hopperCheck: false, obstacle: 'the adapter is still waiting for a card' };
    }
    let alarms = 0;
    await this.#probe(undefined, async () => {
      const reply = await this.#ask(Request.ALARMS, REPLY_MS);
      [alarms] = bytesToWordsLE(reply);
      this.#stale = reply.subarray(2);
      if (reply.length === REPLY_BYTES && alarms <= Alarm.ALL) return true;
      await this.receiver.drain(QUIET_MS);
      return false;
    });
    return { ready: alarms === 0, hopperCheck: (alarms & Alarm.HOPPER) !== 0, fault: faultOf(alarms) };
  }

  protected async pick(): Promise<CardRead> {
    if (!this.holdsCard) {
      try {
        const reply = await this.#ask(Request.READ, this.#options.timeout);
        if (reply.length > 0) return this.#readOf(reply);
        this.#hung = true;
        await this.link.write(Uint8Array.of(Request.SELF_TEST));
        await this.#isFree(REPLY_MS);
      } catch (error) {
        throw inDoubt(error, 1);
      }
    }
    const late = this.#lateCard;
    this.#lateCard = undefined;
    if (late) return late;
    throw this.noCardCame(this.#hung ? ' If the reader then stays idle, unplug the adapter.' : '');
  }

  #readOf(reply: Uint8Array): CardRead {
    const card = this.#cardOf(reply);
    if (reply.length !== REPLY_BYTES) {
      return { card, error: `the adapter sent ${reply.length} bytes, not ${REPLY_BYTES}` };
    }
    const [alarms] = bytesToWordsLE(reply);
    if (alarms > Alarm.ALL) return { card, error: 'the reply was garbled' };
    // Only a card that moves raises the hopper check. With any other alarm, old columns mean that none did.
    if (alarms !== 0 && !(alarms & Alarm.HOPPER) && sameValues(reply.subarray(2), this.#stale)) {
      if (!(alarms & Alarm.ERROR)) throw this.noCardCame();
    }
    const error = faultOf(alarms);
    return error === undefined ? { card } : { card, error };
  }

  #cardOf(reply: Uint8Array): Card {
    const { rows, hole } = this.#options.wiring;
    const words = bytesToWordsLE(reply.subarray(2));
    const holesOf = (word: number): number =>
      rows.reduce((holes, row, i) => (((word >> (11 - i)) & 1) === hole ? holes | rowMask(row) : holes), 0);
    return blankCard().map((_, column) => (column < words.length ? holesOf(words[column]) : 0));
  }

  /** The firmware waits for 80 index marks for ever, so what ends its wait may be parts of two passes. */
  async #isFree(patience: number): Promise<boolean> {
    while (this.#hung && (await this.receiver.has(1, patience))) {
      const reply = await this.receiver.take(REPLY_BYTES, REPLY_MS);
      this.#hung = reply.length === REPLY_BYTES && !isSelfTest(reply);
      if (isSelfTest(reply)) break;
      if (this.holdsCard) throw conditionError('PROTOCOL_ERROR', this.name, 'two answers to one read');
      this.#lateCard = { card: this.#cardOf(reply), error: 'it came late, after a failed pick or a jam' };
    }
    return !this.#hung;
  }

  /** The reply, with any bytes too many that came along with it. */
  async #ask(request: number, patience: number): Promise<Uint8Array> {
    await this.link.write(Uint8Array.of(request));
    await this.receiver.has(REPLY_BYTES, patience);
    return this.receiver.length > REPLY_BYTES
      ? this.receiver.drain(QUIET_MS)
      : this.receiver.take(this.receiver.length, 0);
  }

  #probe(signal: AbortSignal | undefined, answered: () => Promise<boolean>): Promise<void> {
    return probe(this.link, { adapter: 'an M600 adapter', timeout: this.#options.timeout, signal }, answered);
  }
}

export const driver: Driver = {
  baud: 9600,
  // Configuration 1 has no endpoints.
  usb: { configuration: 2, interface: 0 },
  reader: (settings) => {
    const reset = settings.flag('reset') ?? false;
    const options = { timeout: timeoutOf(settings, 5), wiring: rowWiring(settings), reset };
    return (link, signal) => new M600Reader(link, options).connect(signal);
  },
};

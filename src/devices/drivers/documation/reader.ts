// What the adapters for Documation M-series readers share: three fault lines, READY, and one card a command.
import { throwIfAborted, UnitRecordError } from '../../../core/errors.js';
import type { Link } from '../../../transport/link.js';
import type { CardRead, CardReader } from '../../card-reader.js';
import { conditionError } from '../../conditions.js';
import { ALL_CLEAR, type DeviceStatus, type ReadOptions } from '../../device.js';
import { LinkedDevice } from '../linked-device.js';
import { Receiver } from '../receiver.js';

const POLL_MS = 10;
/** How long READY may take to return after a card. */
const READY_AGAIN_MS = 1000;
/** From memory, the blower needs about 3 s. */
const SPIN_UP_MS = 4000;

export interface Lines {
  readonly ready: boolean;
  /** The hopper is empty or the stacker is full: the reader has one line for both. */
  readonly hopperCheck: boolean;
  /** A line that casts doubt on the last card and stops the reader, by name. */
  readonly fault?: string;
  /** Why the adapter cannot take a pick, whatever the reader shows. */
  readonly obstacle?: string;
}

export abstract class DocumationReader extends LinkedDevice implements CardReader {
  readonly kind = 'reader';
  readonly canOffsetStack = false;
  abstract readonly driver: string;
  abstract readonly model: string;
  protected readonly receiver: Receiver;

  constructor(link: Link) {
    super(link);
    this.receiver = new Receiver(link);
  }

  async status(): Promise<DeviceStatus> {
    const lines = await this.lines();
    const detail = lines.obstacle ?? lines.fault;
    return {
      ...ALL_CLEAR,
      ready: this.holdsCard || (lines.ready && detail === undefined),
      hopperEmpty: lines.hopperCheck && !this.holdsCard,
      ...(detail === undefined ? {} : { detail }),
    };
  }

  async *read({
    limit = Number.POSITIVE_INFINITY,
    signal,
  }: ReadOptions = {}): AsyncGenerator<CardRead, void> {
    for (let count = 0; count < limit; count++) {
      throwIfAborted(signal);
      const before = await this.#settled(SPIN_UP_MS, signal);
      if (!this.holdsCard) {
        const detail = before.obstacle ?? before.fault;
        if (detail !== undefined) throw conditionError('NOT_READY', this.name, detail);
        if (before.hopperCheck && !before.ready) return this.atHopperCheck();
        if (!before.ready) throw conditionError('NOT_READY', this.name);
        throwIfAborted(signal);
      }
      const read = await this.pick();
      // A fault line may rise after the last column, so the card is held until the reader has settled.
      let after: Lines;
      try {
        after = await this.#settled(READY_AGAIN_MS);
      } catch (error) {
        yield { ...read, error: read.error ?? "the reader's fault lines could not be read after it" };
        throw error;
      }
      yield after.fault === undefined ? read : { ...read, error: read.error ?? after.fault };
    }
  }

  async offsetStack(): Promise<void> {
    throw conditionError('UNSUPPORTED', this.name, 'it has no offset stacker');
  }

  /** Whether a card has been read that `pick` will give without moving another. */
  protected get holdsCard(): boolean {
    return false;
  }

  /** Returns if the deck has ended. */
  protected atHopperCheck(): void {}

  protected abstract lines(): Promise<Lines>;

  /** Sends one pick, and never a second. */
  protected abstract pick(): Promise<CardRead>;

  /** No line tells a failed pick from a jam, or from a card that passed without index marks. */
  protected noCardCame(more = ''): UnitRecordError {
    return new UnitRecordError('JAM', 'a card was picked, but its columns did not arrive', {
      place: { file: this.name },
      next: `It may be in the hopper, the track or the stacker. Put it at the front of the hopper and press RESET.${more}`,
      inDoubt: 1,
    });
  }

  /** Waits until the reader is ready or shows why it is not. */
  async #settled(patience: number, signal?: AbortSignal): Promise<Lines> {
    for (const deadline = this.clock.now() + patience; ; await this.clock.sleep(POLL_MS, signal)) {
      const lines = await this.lines();
      const known = lines.ready || lines.hopperCheck || lines.fault || lines.obstacle;
      if (known || this.clock.now() >= deadline) return lines;
    }
  }
}

import type { Link } from '../../../transport/link.js';
import { conditionError } from '../../conditions.js';
import { ALL_CLEAR, type DeviceStatus } from '../../device.js';
import { LinkedDevice } from '../linked-device.js';
import { inDoubt } from '../receiver.js';
import { type Exchange, KeypunchConsole } from './console.js';

export const COLUMN_MS = 100;
/** The longest release. */
export const RELEASE_MS = 515 + 80 * 10;
/** A column with no holes. 0000 would not move the card. */
export const BLANK = 0x1000;

/** What the keypunch as a reader and as a punch share. It has no status line but the one that asks for a card. */
export abstract class Keypunch extends LinkedDevice {
  readonly driver = 'kpgolem';
  readonly model = 'KPgolem';
  protected readonly console: KeypunchConsole;
  /** The command that was sent last. */
  protected latest: Exchange | undefined;

  constructor(link: Link, timeout: number, verify: boolean) {
    super(link);
    this.console = new KeypunchConsole(link, timeout, verify);
  }

  async connect(needsReader: boolean, signal?: AbortSignal): Promise<this> {
    await this.console.prepare(signal);
    if (needsReader && this.console.hasReaderCable === false) {
      throw conditionError('UNSUPPORTED', this.name, 'reading and verifying need the reader cable');
    }
    return this;
  }

  async status(): Promise<DeviceStatus> {
    const { latest } = this;
    if (latest?.stalled) await this.guarded(0, () => this.console.catchUp(latest));
    else await this.console.prepare();
    if (!latest?.stalled || latest.result !== undefined) return ALL_CLEAR;
    return { ...ALL_CLEAR, ready: false, hopperEmpty: true, detail: 'no card is registered' };
  }

  /** Runs a step. If it fails, `cards` are in doubt and no command counts as outstanding any more. */
  protected async guarded<Result>(cards: number, step: () => Promise<Result>): Promise<Result> {
    try {
      return await step();
    } catch (error) {
      this.console.forget();
      this.clear();
      throw inDoubt(error, cards);
    }
  }

  protected clear(): void {
    this.latest = undefined;
  }
}

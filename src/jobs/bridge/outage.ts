import { setTimeout as sleep } from 'node:timers/promises';
import { throwIfAborted } from '../../core/errors.js';
import type { JobOptions } from '../job.js';

export const POLL_MS = 100;
const RETRY_MS = 1000;

export interface BridgeOptions extends JobOptions {
  readonly signal: AbortSignal;
}

/** Waits between tries at one end of a bridge, and speaks only when something has changed. */
export class Outage {
  readonly #name: string;
  readonly #options: BridgeOptions;
  #reason: string | undefined;

  constructor(name: string, options: BridgeOptions) {
    this.#name = name;
    this.#options = options;
  }

  async wait(reason: string): Promise<void> {
    const { signal, onEvent } = this.#options;
    throwIfAborted(signal);
    if (reason !== this.#reason) onEvent?.({ type: 'note', message: `Waiting for ${this.#name}: ${reason}` });
    this.#reason = reason;
    await sleep(RETRY_MS, undefined, { signal });
  }

  over(): void {
    if (this.#reason !== undefined)
      this.#options.onEvent?.({ type: 'note', message: `Reached ${this.#name}.` });
    this.#reason = undefined;
  }
}

import type { Clock } from '../../transport/clock.js';
import type { Link } from '../../transport/link.js';

/** A device that owns a link and has no motion to stop when it closes. */
export abstract class LinkedDevice {
  readonly name: string;
  readonly clock: Clock;
  protected readonly link: Link;
  #closed = false;

  constructor(link: Link) {
    this.name = link.name;
    this.clock = link.clock;
    this.link = link;
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await this.link.close();
  }
}

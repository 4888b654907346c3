import type { Source } from '../devices/device.js';

/** Remembers the items that a driver has taken but not confirmed, so that a job can offer them again. */
export class Backlog<Item> implements AsyncIterable<Item> {
  readonly #source: Iterator<Item> | AsyncIterator<Item>;
  readonly #unconfirmed: Item[] = [];
  #pulling: Promise<boolean> | undefined;
  #confirmed = 0;

  constructor(source: Source<Item>) {
    this.#source =
      Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  }

  /** How many items have been confirmed. */
  get confirmed(): number {
    return this.#confirmed;
  }

  /** The oldest item not yet confirmed. */
  get oldest(): Item | undefined {
    return this.#unconfirmed[0];
  }

  confirm(): void {
    this.#unconfirmed.shift();
    this.#confirmed++;
  }

  /** The unconfirmed items, then the rest of the source. Stopping early leaves the source open. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Item, void> {
    for (let next = this.#confirmed; ; next++) {
      if (next - this.#confirmed === this.#unconfirmed.length) {
        // A failed call may have left a pull under way; it must not be doubled.
        this.#pulling ??= this.#pull();
        if (!(await this.#pulling)) return;
      }
      yield this.#unconfirmed[next - this.#confirmed];
    }
  }

  async close(): Promise<void> {
    if (this.#pulling === undefined) await this.#source.return?.();
  }

  async #pull(): Promise<boolean> {
    const step = await this.#source.next();
    if (step.done) return false;
    this.#unconfirmed.push(step.value);
    this.#pulling = undefined;
    return true;
  }
}

import { ByteQueue } from '../../core/byte-queue.js';
import { throwIfAborted, UnitRecordError } from '../../core/errors.js';
import type { Settings } from '../../core/settings.js';
import type { Link } from '../../transport/link.js';

/** A line that never falls quiet is given up on after this long. */
const LONGEST_DRAIN_MS = 5000;

/** The `timeout=` setting, in milliseconds. */
export function timeoutOf(settings: Settings, seconds: number): number {
  return 1000 * (settings.number('timeout', 0.1, 3600) ?? seconds);
}

/** Collects the replies of an adapter whose protocol has no framing of its own. */
export class Receiver {
  readonly #link: Link;
  readonly #bytes = new ByteQueue();

  constructor(link: Link) {
    this.#link = link;
  }

  /** How many bytes have arrived and not been taken. */
  get length(): number {
    return this.#bytes.length;
  }

  /** Whether `count` bytes are there, with no silence longer than `patience` milliseconds before any of them. */
  async has(count: number, patience: number, signal?: AbortSignal): Promise<boolean> {
    while (this.#bytes.length < count) {
      const bytes = await this.#link.read(patience, signal);
      if (bytes.length === 0) return false;
      this.#bytes.push(bytes);
    }
    return true;
  }

  /** `count` bytes, or as many as came before a silence. */
  async take(count: number, patience: number, signal?: AbortSignal): Promise<Uint8Array> {
    await this.has(count, patience, signal);
    return this.#bytes.take(count);
  }

  /** All that arrives until the line has been quiet for `quiet` milliseconds. */
  async drain(quiet: number): Promise<Uint8Array> {
    const { clock } = this.#link;
    const deadline = clock.now() + LONGEST_DRAIN_MS;
    while (clock.now() < deadline && (await this.has(this.length + 1, quiet)));
    return this.#bytes.take();
  }
}

/**
 * Repeats a question that moves nothing until it is answered. A board that resets on DTR is deaf for a moment,
 * and may then say anything. `adapter` names what was expected, as in "a CARDREAD adapter".
 */
export async function probe(
  link: Link,
  { adapter, timeout, signal }: { adapter: string; timeout: number; signal?: AbortSignal },
  answered: (attempt: number) => Promise<boolean>,
): Promise<void> {
  const deadline = link.clock.now() + timeout;
  for (let attempt = 0; attempt < 2 || link.clock.now() < deadline; attempt++) {
    throwIfAborted(signal);
    if (await answered(attempt)) return;
  }
  throw new UnitRecordError('TIMEOUT', `nothing here answers as ${adapter} does`, {
    place: { file: link.name },
    next: "Check the address, driver= and baud=, and the adapter's power. If it has hung, reset it.",
  });
}

/** For `throw inDoubt(error, 1)`: says how many items may have moved when the link failed. */
export function inDoubt(error: unknown, count: number): unknown {
  return error instanceof UnitRecordError ? error.with({ inDoubt: count }) : error;
}

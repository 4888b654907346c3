import { ByteQueue } from '../core/byte-queue.js';
import { UnitRecordError } from '../core/errors.js';

export function disconnected(name: string, cause?: unknown): UnitRecordError {
  return new UnitRecordError('DISCONNECTED', 'the connection is gone', {
    place: { file: name },
    next: "Check the adapter's cable and power.",
    cause,
  });
}

/** Holds what a package pushes at us until a driver pulls it. */
export class Inbox {
  readonly #bytes = new ByteQueue();
  #failure: UnitRecordError | undefined;
  #wake: (() => void) | undefined;

  get length(): number {
    return this.#bytes.length;
  }

  get failure(): UnitRecordError | undefined {
    return this.#failure;
  }

  push(bytes: Uint8Array): void {
    this.#bytes.push(bytes);
    this.#wake?.();
  }

  /** What has already arrived can still be read; after that, reads throw. */
  fail(error: UnitRecordError): void {
    this.#failure ??= error;
    this.#wake?.();
  }

  /** As `Link.read`. */
  async read(timeout: number, signal?: AbortSignal): Promise<Uint8Array> {
    if (this.length === 0 && !this.#failure && !signal?.aborted) await this.#wait(timeout, signal);
    if (this.length === 0 && this.#failure) throw this.#failure;
    return this.#bytes.take();
  }

  #wait(timeout: number, signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', wake);
        this.#wake = undefined;
        resolve();
      };
      // Node runs timers before I/O, so give bytes that came while this process was busy one turn to be seen.
      const timer = setTimeout(
        () => setImmediate(() => this.#wake === wake && wake()),
        Math.min(Math.ceil(timeout), 2 ** 31 - 1),
      );
      signal?.addEventListener('abort', wake);
      this.#wake = wake;
    });
  }
}

import { NO_BYTES } from '../../../core/bytes.js';
import { throwIfAborted } from '../../../core/errors.js';
import type { Link, ModemLines } from '../../../transport/link.js';
import { ALL_CLEAR, type DeviceStatus } from '../../device.js';

const XON = 0x11;
const XOFF = 0x13;
const PortStatus = { NO_ERROR: 0x08, SELECTED: 0x10, PAPER_OUT: 0x20 } as const;

/** No more than this follows an XOFF, or waits in the kernel where it cannot be called back. */
const PIECE_BYTES = 32;
const POLL_MS = 5;

export interface PortOptions {
  /** For how many milliseconds the printer may be busy before it counts as off line. */
  readonly timeout: number;
  /** The modem line that shows that the printer is on line, or `none` to ignore even a USB cable's status. */
  readonly ready?: keyof ModemLines | 'none';
}

/** Feeds bytes to a printer no faster than it takes them, and watches whatever status the cable offers. */
export class PrinterPort {
  readonly #link: Link;
  readonly #options: PortOptions;
  #waiting = NO_BYTES;
  /** When the XOFF came that still holds. */
  #heldSince: number | undefined;
  /** When the line will have sent all that was written. */
  #lineFreeAt = 0;
  #stalled = false;

  constructor(link: Link, options: PortOptions) {
    this.#link = link;
    this.#options = options;
  }

  async status(): Promise<DeviceStatus> {
    await this.#listen(0);
    this.#stalled &&= this.#isBusy;
    const { ready, timeout } = this.#options;
    const stopped = (detail: string): DeviceStatus => ({ ...ALL_CLEAR, ready: false, detail });
    const byte = ready === 'none' ? undefined : await this.#link.portStatus?.();
    if (byte !== undefined) {
      if (byte & PortStatus.PAPER_OUT) return { ...ALL_CLEAR, ready: false, paperOut: true };
      if (!(byte & PortStatus.SELECTED)) return stopped('it is off line');
      if (!(byte & PortStatus.NO_ERROR)) return stopped('it reports a fault');
    }
    if (ready !== undefined && ready !== 'none' && (await this.#link.modemLines?.())?.[ready] === false) {
      return stopped(`${ready.toUpperCase()} is low`);
    }
    const held = this.#heldSince !== undefined && this.#link.clock.now() - this.#heldSince >= timeout;
    return held || this.#stalled ? stopped('it takes no data: off line, or out of paper') : ALL_CLEAR;
  }

  /** Waits while the printer is merely busy. */
  async whenFree(signal?: AbortSignal): Promise<DeviceStatus> {
    const { clock } = this.#link;
    for (const deadline = clock.now() + this.#options.timeout; ; await this.#listen(POLL_MS)) {
      this.#stalled ||= clock.now() >= deadline;
      const status = await this.status();
      if (!status.ready || !this.#isBusy) return status;
      throwIfAborted(signal);
    }
  }

  /** Whether some of what was queued has not reached the printer. */
  get hasUnsent(): boolean {
    return this.#waiting.length > 0 || (this.#link.unsent ?? 0) > 0;
  }

  queue(bytes: Uint8Array): void {
    this.#waiting = bytes;
  }

  /** Sends what is queued. If the printer stops first, the rest stays queued and its status is returned. */
  async flush(signal?: AbortSignal): Promise<DeviceStatus | undefined> {
    const { clock, bytesPerSecond } = this.#link;
    while (this.hasUnsent) {
      if (this.#isBusy) {
        const status = await this.whenFree(signal);
        if (!status.ready && this.hasUnsent) return status;
        continue;
      }
      // USB has its own flow control, and takes a line at once.
      const piece = this.#waiting.subarray(0, bytesPerSecond === undefined ? undefined : PIECE_BYTES);
      this.#waiting = this.#waiting.subarray(piece.length);
      await this.#link.write(piece);
      const onTheLine = bytesPerSecond === undefined ? 0 : (1000 * piece.length) / bytesPerSecond;
      this.#lineFreeAt = Math.max(this.#lineFreeAt, clock.now() - POLL_MS) + onTheLine;
      await this.pause(this.#lineFreeAt - clock.now());
    }
    return undefined;
  }

  /** Lets time pass while listening for XON and XOFF. */
  async pause(milliseconds: number): Promise<void> {
    const { clock } = this.#link;
    const end = clock.now() + milliseconds;
    do await this.#listen(Math.max(0, end - clock.now()));
    while (end - clock.now() > 0.01);
  }

  get #isBusy(): boolean {
    return this.#heldSince !== undefined || (this.#link.unsent ?? 0) > 0;
  }

  async #listen(patience: number): Promise<void> {
    for (const byte of await this.#link.read(patience)) {
      if (byte === XOFF) this.#heldSince ??= this.#link.clock.now();
      if (byte === XON) this.#heldSince = undefined;
    }
  }
}

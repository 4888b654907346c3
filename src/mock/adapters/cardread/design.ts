// The CARDREAD adapter. Its firmware has not been seen: docs/hardware.md lists what is assumed here.
import { wordsToBytesLE } from '../../../core/bytes.js';
import type { AdapterDesign, AdapterPort } from '../../adapter.js';
import type { SimulatedReader } from '../../machines/reader.js';
import type { Steps } from '../../task.js';
import { bootTime, Firmware } from '../firmware.js';

/** READY does not return at once after a card. */
const RECOVERY_MS = 15;
const RESET_MS = 300;
/** The status is an ASCII character, and the low four bits of a column mean nothing; both values are unknown. */
const STATUS_BASE = 0x40;
const SPARE_BITS = 0x5;

class CardreadAdapter extends Firmware {
  readonly #reader: SimulatedReader;
  readonly #button: boolean;
  #recovering = false;

  constructor(reader: SimulatedReader, port: AdapterPort, bootMs: number, button: boolean) {
    super(reader, port, bootMs);
    this.#reader = reader;
    this.#button = button;
  }

  protected *main(): Steps {
    for (;;) {
      const command = yield* this.#command();
      if (command === 'X') yield RESET_MS;
      if (command === 'S' || command === 'X') this.#send('', this.#status());
      if (command === 'P') yield* this.#pick();
    }
  }

  *#command(): Steps<string> {
    return String.fromCharCode(...(yield* this.bytes(1)));
  }

  *#pick(): Steps {
    const reader = this.#reader;
    this.#send('', this.#status() | 0x10);
    let picked = reader.pick();
    while (picked.outcome === 'not-ready') {
      yield () => reader.lamps.ready || this.input.length > 0;
      const command = this.input.length > 0 ? yield* this.#command() : undefined;
      if (command === 'S') this.#send('', this.#status() | 0x10);
      if (command === 'X') return this.#send('!', this.#status());
      picked = reader.pick();
    }
    yield reader.cycleMs - RECOVERY_MS;
    if (!('card' in picked)) return this.#send('!', this.#status());
    this.#recovering = true;
    this.port.timeline.after(RECOVERY_MS, () => {
      this.#recovering = false;
    });
    const columns = wordsToBytesLE(picked.card.map((holes) => (holes << 4) | SPARE_BITS));
    const error = picked.outcome === 'read-check' ? 0x02 : 0;
    this.#send(`=${String.fromCharCode(...columns)}`, this.#status() | error);
  }

  #status(): number {
    const { ready, jam, hopperEmpty, stackerFull } = this.#reader.lamps;
    return (
      STATUS_BASE |
      (ready && !this.#recovering ? 0x01 : 0) |
      (jam ? 0x02 : 0) |
      (hopperEmpty || stackerFull ? 0x04 : 0) |
      (hopperEmpty && this.#button ? 0x08 : 0)
    );
  }

  #send(text: string, status: number): void {
    this.port.send(Uint8Array.of(...Buffer.from(text, 'latin1'), status));
  }
}

export const design: AdapterDesign = {
  baud: 115200,
  reader: (settings) => {
    const bootMs = bootTime(settings);
    const button = settings.choice('eof', ['hopper', 'button']) === 'button';
    return (reader, port) => new CardreadAdapter(reader, port, bootMs, button);
  },
};

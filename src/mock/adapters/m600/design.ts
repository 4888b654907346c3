// texane's M600 adapter, with the USB firmware's faults: a read has no time-out, and its alarm word is always 0.
import { wordsToBytesLE } from '../../../core/bytes.js';
import { CARD_COLUMNS, rowMask } from '../../../core/cards/card.js';
import { type RowWiring, rowWiring } from '../../../core/cards/row-wiring.js';
import type { AdapterDesign, AdapterPort } from '../../adapter.js';
import type { SimulatedReader } from '../../machines/reader.js';
import type { Steps } from '../../task.js';
import { bootTime, Firmware } from '../firmware.js';

class M600Adapter extends Firmware {
  readonly #reader: SimulatedReader;
  readonly #wiring: RowWiring;

  constructor(reader: SimulatedReader, port: AdapterPort, bootMs: number, wiring: RowWiring) {
    super(reader, port, bootMs);
    this.#reader = reader;
    this.#wiring = wiring;
  }

  protected *main(): Steps {
    const reader = this.#reader;
    // One buffer serves every reply, so what a request does not fill is stale.
    const reply = new Uint16Array(1 + CARD_COLUMNS);
    let readCheck = false;
    for (;;) {
      const [request] = yield* this.bytes(1);
      if (request === 0) {
        let picked = reader.pick();
        for (; !('card' in picked); picked = reader.pick()) yield () => reader.lamps.ready;
        yield reader.cycleMs;
        readCheck = picked.outcome === 'read-check';
        reply.set([0, ...picked.card.map((holes) => this.#levels(holes))]);
      } else if (request === 1) {
        reply[0] = this.#alarms() | (readCheck ? 0x09 : 0);
        readCheck = false;
      } else if (request === 2) {
        for (let column = 0; column < CARD_COLUMNS; column++) reply[1 + column] = column;
      } else if (request === 4 && this.#alarms() === 0x08) {
        reader.attend();
      }
      this.port.send(wordsToBytesLE(reply));
    }
  }

  #alarms(): number {
    const { ready, jam, hopperEmpty, stackerFull } = this.#reader.lamps;
    return (hopperEmpty || stackerFull ? 0x02 : 0) | (jam ? 0x04 : 0) | (ready ? 0 : 0x08);
  }

  #levels(holes: number): number {
    const { rows, hole } = this.#wiring;
    return rows.reduce((word, row) => (word << 1) | (holes & rowMask(row) ? hole : 1 - hole), 0);
  }
}

export const design: AdapterDesign = {
  // Full-speed USB. Give baud=9600 for the RS-232 build.
  baud: 10_000_000,
  reader: (settings) => {
    const [bootMs, wiring] = [bootTime(settings), rowWiring(settings)];
    return (reader, port) => new M600Adapter(reader, port, bootMs, wiring);
  },
};

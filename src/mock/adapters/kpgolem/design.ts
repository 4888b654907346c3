import type { Card } from '../../../core/cards/card.js';
import type { Settings } from '../../../core/settings.js';
import type { AdapterDesign, Plug } from '../../adapter.js';
import type { SimulatedPunch } from '../../machines/punch.js';
import type { SimulatedReader } from '../../machines/reader.js';
import { bootTime } from '../firmware.js';
import { KeypunchFirmware, type Stations } from './firmware.js';

/** A keypunch has no checks of its own: only verifying, a card later, shows a fault. */
function punchStations(machine: SimulatedPunch): Stations {
  let spoiled = false;
  return {
    machine,
    punch(card, verifying): readonly number[] | undefined {
      if (spoiled) {
        spoiled = false;
        // This card is out of order, so the operator throws it away with the last.
        return [1];
      }
      const outcome = machine.punch(card);
      if (outcome === 'not-ready' || outcome === 'pick-failed') return undefined;
      spoiled = verifying && outcome !== 'punched';
      if (outcome === 'punch-check' && !verifying) {
        machine.attend();
        machine.punch(card.with(0, card[0] ^ 1));
      }
      return [];
    },
    read: () => undefined,
  };
}

/** The operator is taken to have put one blank card behind the deck, as reading needs. */
function readStations(machine: SimulatedReader): Stations {
  return {
    machine,
    punch: () => (machine.lamps.ready ? [] : undefined),
    read(): Card | undefined {
      const picked = machine.pick();
      return 'card' in picked ? picked.card : undefined;
    },
  };
}

function keypunch<Machine>(stations: (machine: Machine) => Stations): (settings: Settings) => Plug<Machine> {
  return (settings) => {
    const options = { bootMs: bootTime(settings), readerCable: settings.flag('reader') ?? true };
    return (machine, port) => new KeypunchFirmware(stations(machine), port, options);
  };
}

export const design: AdapterDesign = {
  baud: 9600,
  reader: keypunch(readStations),
  punch: keypunch(punchStations),
};

import { MAX_BUFFER_BYTES } from '../../../../firmware-protocol/constants.js';
import type { Settings } from '../../../core/settings.js';
import type { AdapterDesign, Plug } from '../../adapter.js';
import { punchController, readerController } from './cards.js';
import type { Controller } from './controller.js';
import { NativeAdapter } from './native-adapter.js';
import { printerController } from './printer.js';
import { tapeController } from './tape.js';

const LEAST_BUFFER_BYTES = 512;

function adapterFor<Machine>(
  control: (machine: Machine) => Controller,
  defaultBuffer: number,
): (settings: Settings) => Plug<Machine> {
  return (settings) => {
    const buffer = settings.integer('buffer', LEAST_BUFFER_BYTES, MAX_BUFFER_BYTES) ?? defaultBuffer;
    return (machine, port) => new NativeAdapter(port, control(machine), buffer);
  };
}

export const design: AdapterDesign = {
  baud: 2_000_000,
  reader: adapterFor(readerController, 1024),
  punch: adapterFor(punchController, 1024),
  printer: adapterFor(printerController, 1024),
  tape: adapterFor(tapeController, 16 * 1024),
};

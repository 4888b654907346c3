import type { CardPunch } from './card-punch.js';
import type { CardReader } from './card-reader.js';
import type { LinePrinter } from './line-printer.js';
import type { TapeDrive } from './tape-drive.js';

/** The interface of each kind of device. */
export interface Devices {
  reader: CardReader;
  punch: CardPunch;
  printer: LinePrinter;
  tape: TapeDrive;
}

export type AnyDevice = Devices[keyof Devices];

export const DEVICE_NOUNS: Readonly<Record<keyof Devices, string>> = {
  reader: 'card reader',
  punch: 'card punch',
  printer: 'line printer',
  tape: 'tape drive',
};

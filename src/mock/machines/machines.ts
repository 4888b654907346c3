import type { SimulatedDrive } from './drive.js';
import type { SimulatedPrinter } from './printer.js';
import type { SimulatedPunch } from './punch.js';
import type { SimulatedReader } from './reader.js';

/** The simulated machine of each kind. */
export interface Machines {
  reader: SimulatedReader;
  punch: SimulatedPunch;
  printer: SimulatedPrinter;
  tape: SimulatedDrive;
}

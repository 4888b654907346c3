import type { DeviceKind } from '../devices/device.js';
import type { Devices } from '../devices/devices.js';
import { PUNCH_CASES, READER_CASES } from './card-cases.js';
import type { ContractCase } from './case.js';
import { PRINTER_CASES } from './printer-cases.js';
import { TAPE_CASES } from './tape-cases.js';

const CASES: { readonly [Kind in DeviceKind]: readonly ContractCase<Devices[Kind]>[] } = {
  reader: READER_CASES,
  punch: PUNCH_CASES,
  printer: PRINTER_CASES,
  tape: TAPE_CASES,
};

/**
 * What every device of this kind must do. Run the cases in order on one device. A reader starts with
 * `rippleDeck()` in its hopper, a punch with blank cards, a printer at the head of form, a drive with a scratch tape.
 */
export function contractCases<Kind extends DeviceKind>(kind: Kind): readonly ContractCase<Devices[Kind]>[] {
  return CASES[kind];
}

// The reports of the two HID-to-UART bridges.
import type { LineSettings } from './line-settings.js';

export interface HidBridge {
  readonly ids: string;
  readonly bauds: readonly [least: number, most: number];
  /** The most data in one report. */
  readonly capacity: number;
  /** The feature reports that set the UART up. */
  configure(line: LineSettings): Uint8Array[];
  wrap(data: Uint8Array): Uint8Array;
  /** The data in an input report; nothing from any other kind. */
  unwrap(report: Uint8Array): Uint8Array;
}

const PARITIES = ['none', 'odd', 'even'];

function littleEndian(value: number): number[] {
  return [0, 8, 16, 24].map((shift) => (value >> shift) & 0xff);
}

const CP2110: HidBridge = {
  ids: '10c4:ea80',
  bauds: [300, 1_000_000],
  capacity: 63,
  // It has no XON/XOFF of its own; those bytes reach the driver.
  configure: ({ baud, parity, flow, dataBits, stopBits }) => [
    Uint8Array.of(
      0x50,
      ...littleEndian(baud).reverse(),
      PARITIES.indexOf(parity),
      flow === 'rtscts' ? 1 : 0,
      dataBits - 5,
      stopBits - 1,
    ),
    Uint8Array.of(0x41, 1),
    Uint8Array.of(0x43, 2),
  ],
  wrap: (data) => Uint8Array.of(data.length, ...data),
  unwrap: (report) => report.subarray(1, report[0] <= 63 ? 1 + report[0] : 1),
};

const FT260_FLOW = { rtscts: 1, xonxoff: 3, none: 4 };

const FT260: HidBridge = {
  ids: '0403:6030',
  bauds: [1200, 12_000_000],
  capacity: 60,
  configure: ({ baud, parity, flow, dataBits, stopBits }) => [
    Uint8Array.of(
      0xa1,
      0x41,
      FT260_FLOW[flow],
      ...littleEndian(baud),
      dataBits,
      PARITIES.indexOf(parity),
      stopBits === 1 ? 0 : 2,
      0,
    ),
  ],
  wrap: (data) => Uint8Array.of(0xf0 + ((data.length - 1) >> 2), data.length, ...data),
  unwrap: (report) => report.subarray(2, report[0] >= 0xf0 ? 2 + report[1] : 2),
};

export const HID_BRIDGES = { cp2110: CP2110, ft260: FT260 } as const;
export type HidChip = keyof typeof HID_BRIDGES;
export const HID_CHIPS: readonly HidChip[] = ['cp2110', 'ft260'];

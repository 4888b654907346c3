// From a program's records to cards: Honeywell Level 64 (AQ59), section V.
import { hex, toHex } from '../../core/bytes.js';
import { blankCard, CARD_COLUMNS, type Card } from '../../core/cards/card.js';
import { UnitRecordError } from '../../core/errors.js';
import { type BinaryMode, EH36, fromBinary, fromIntermediate } from './columns.js';

export interface PunchOptions {
  /** Default: Hollerith mode. */
  readonly binary?: BinaryMode;
  /** From the internal code to the intermediate one. Default: EBCDIC to H36. */
  readonly table?: Uint8Array;
  /** How many columns stay blank at the left. */
  readonly margin?: number;
}

export function punchRecord(
  record: Uint8Array,
  { binary, table = EH36, margin = 0 }: PunchOptions = {},
): Card {
  const columns = binary ? Math.ceil(record.length / 2) : record.length;
  if (margin + columns > CARD_COLUMNS) {
    const reason = `${record.length} bytes${margin ? ` after a margin of ${margin}` : ''} do not fit a card`;
    throw new UnitRecordError('BAD_INPUT', reason, { next: 'Use shorter records or a smaller margin.' });
  }
  const wide = binary ? record.findIndex((byte) => byte > 0o77) : -1;
  if (wide >= 0) {
    throw new UnitRecordError('BAD_INPUT', `the first two bits of ${hex(record[wide], 2)} are not zero`, {
      place: { byte: wide + 1 },
      next: 'In binary mode each byte holds six rows.',
    });
  }
  const card = blankCard();
  for (let i = 0; i < columns; i++) {
    card[margin + i] = binary
      ? fromBinary(record[2 * i], record[2 * i + 1] ?? 0, binary)
      : fromIntermediate(table[record[i]]);
  }
  return card;
}

export const DOF_HEADER_BYTES = 4;

/** The length of a DOF record, which counts the header. */
export function dofLength(header: Uint8Array): number {
  const length = (header[0] << 8) | header[1];
  if (header.length >= DOF_HEADER_BYTES && length > 3 && header[2] === 0 && header[3] === 0) return length;
  throw new UnitRecordError(
    'BAD_INPUT',
    `${toHex(header.subarray(0, DOF_HEADER_BYTES))} is not a DOF header`,
    {
      next: 'It must be a length above 3 in two bytes, then two zero bytes.',
    },
  );
}

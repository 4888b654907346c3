// How a card column becomes bytes: Honeywell Level 64 (AQ59), sections IV and V.
import { rowMask } from '../../core/cards/card.js';
import { EBCDIC_TO_HOLLERITH } from '../../core/codes/correspondence.js';

/** Bits 0 to 4 of the intermediate code, from the left. Rows 1 to 7 are a number in the other three. */
const ZONE_ROWS = [12, 11, 0, 8, 9];

export function fromIntermediate(byte: number): number {
  const digit = byte & 7 ? rowMask(byte & 7) : 0;
  return ZONE_ROWS.reduce(
    (column, row, bit) => (byte & (0x80 >> bit) ? column | rowMask(row) : column),
    digit,
  );
}

const INTERMEDIATE = new Map(Array.from({ length: 256 }, (_, byte) => [fromIntermediate(byte), byte]));

/** Undefined for a column with more than one hole in rows 1 to 7, which Hollerith mode does not allow. */
export function toIntermediate(column: number): number | undefined {
  return INTERMEDIATE.get(column);
}

/** From EBCDIC to the intermediate code. That H36 is the standard EBCDIC card code is our inference. */
export const EH36: Uint8Array = Uint8Array.from(EBCDIC_TO_HOLLERITH, (column) => toIntermediate(column) ?? 0);
export const H36E: Uint8Array = Uint8Array.from(EH36.keys(), (byte) => EH36.indexOf(byte));

export const BINARY_MODES = ['native', 'h200'] as const;
export type BinaryMode = (typeof BINARY_MODES)[number];

function inMode(bits: number, mode: BinaryMode): number {
  if (mode === 'native') return bits;
  let mirrored = 0;
  for (let bit = 0; bit < 12; bit++) mirrored |= ((bits >> bit) & 1) << (11 - bit);
  return mirrored;
}

/** Six rows in each of two bytes: from row 12 down in native mode, from row 9 up in H200 mode. */
export function toBinary(column: number, mode: BinaryMode): [number, number] {
  const bits = inMode(column, mode);
  return [bits >> 6, bits & 0o77];
}

export function fromBinary(first: number, second: number, mode: BinaryMode): number {
  return inMode((first << 6) | second, mode);
}

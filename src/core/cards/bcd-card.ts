// The holes of each six-bit BCD code, in the tape convention that SIMH's `bcd` decks follow.
import { parsePunches, rowMask } from './card.js';

const ZONES = [0, rowMask(0), rowMask(11), rowMask(12)];

/** Where the rule of zone plus digit would give two codes the same holes. */
const EXCEPTIONS: Readonly<Record<number, string>> = { 0: '8-2', 14: 'none', 23: '0-8-2' };

function digitHoles(digit: number): number {
  if (digit === 0) return 0;
  return digit <= 10 ? rowMask(digit % 10) : rowMask(8) | rowMask(digit - 8);
}

export const BCD_TO_HOLLERITH: Uint16Array = Uint16Array.from({ length: 64 }, (_, code) =>
  code in EXCEPTIONS ? parsePunches(EXCEPTIONS[code]) : ZONES[code >> 4] | digitHoles(code & 0xf),
);

/** The BCD code of each of the 4,096 hole patterns, or -1 where there is none. */
export const HOLLERITH_TO_BCD: Int16Array = new Int16Array(4096).fill(-1);
for (const [code, column] of BCD_TO_HOLLERITH.entries()) HOLLERITH_TO_BCD[column] = code;

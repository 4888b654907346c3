// The codes of the IBM 026 and 029 keypunches.
import { parsePunches } from './card.js';
import { CardCode, type CardCodeEntry } from './card-code.js';

/** Entries from pairs of words: `'+ 12 = 8-3'`. */
export function punchEntries(pairs: string): CardCodeEntry[] {
  return [...pairs.matchAll(/(\S+)\s+(\S+)/g)].map(([, character, holes]) => [
    character,
    parsePunches(holes),
  ]);
}

function zone(row: number, letters: string, firstDigit: number): CardCodeEntry[] {
  return [...letters].map((letter, i) => [letter, parsePunches(`${row}-${firstDigit + i}`)]);
}

/** What every Hollerith code has in common. */
export const HOLLERITH_COMMON: readonly CardCodeEntry[] = [
  [' ', 0],
  ...[...'0123456789'].map((digit): CardCodeEntry => [digit, parsePunches(digit)]),
  ...zone(12, 'ABCDEFGHI', 1),
  ...zone(11, 'JKLMNOPQR', 1),
  ...zone(0, 'STUVWXYZ', 2),
  ...punchEntries('/ 0-1  . 12-8-3  $ 11-8-3  * 11-8-4  , 0-8-3'),
];

/** The lozenge is written ¤, which every font has; ⌑ and ◊ are accepted too. */
export const IBM026: CardCode = new CardCode('ibm026', [
  ...HOLLERITH_COMMON,
  ...punchEntries('- 11  & 12  # 8-3  @ 8-4  % 0-8-4  ¤ 12-8-4  ⌑ 12-8-4  ◊ 12-8-4'),
]);

export const IBM026_FORTRAN: CardCode = new CardCode('ibm026-fortran', [
  ...HOLLERITH_COMMON,
  ...punchEntries("- 11  + 12  = 8-3  ' 8-4  ( 0-8-4  ) 12-8-4"),
]);

/** The 0-8-2 key has no symbol. */
export const IBM029: CardCode = new CardCode('ibm029', [
  ...HOLLERITH_COMMON,
  ...punchEntries(`
    - 11      & 12      : 8-2     # 8-3     @ 8-4     ' 8-5     = 8-6     " 8-7
    ¢ 12-8-2  < 12-8-4  ( 12-8-5  + 12-8-6  | 12-8-7
    ! 11-8-2  ) 11-8-5  ; 11-8-6  ¬ 11-8-7
    % 0-8-4   _ 0-8-5   > 0-8-6   ? 0-8-7`),
]);

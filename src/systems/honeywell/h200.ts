// The card code of the Series 200. AQ59 names it but does not give it; the source is an emulator author's table.
import { CardCode } from '../../core/cards/card-code.js';
import { HOLLERITH_COMMON, punchEntries } from '../../core/cards/keypunch-codes.js';

/** Unicode has no credit sign, so ₢, which has its shape, stands for it. */
const SPECIALS = `
  ' 8-2     = 8-3     : 8-4     < 8-5     > 8-6     & 8-7
  ; 12-8-2  ) 12-8-4  % 12-8-5  ■ 12-8-6  # 11-8-2  " 11-8-5  ≠ 11-8-6
  @ 0-8-2   ( 0-8-4   ₢ 0-8-5   □ 0-8-6   ¢ 0-8-7`;

function series200(name: string, zones: string): CardCode {
  return new CardCode(name, [...HOLLERITH_COMMON, ...punchEntries(`${zones} ${SPECIALS}`)]);
}

export const H200: CardCode = series200('h200', '? 12  + 12-0  ! 11  - 11-0');

/** The reader mode that a program chooses for text. */
export const H200_SPECIAL: CardCode = series200('h200-special', '+ 12  ? 12-0  - 11  ! 11-0');

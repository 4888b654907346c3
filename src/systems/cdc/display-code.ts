// The 64 display codes: CDC 8-Bit Subroutines (60495500), Appendix A. Every table is indexed by display code.
import { ByteCode } from '../../core/codes/byte-code.js';
import { ASCII_TO_EBCDIC } from '../../core/codes/correspondence.js';

const GRAPHICS = ':ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-*/()$= ,.#[]%"_!&\'?<>@\\^;';

/** Table A-2: where the CDC graphic set differs, by ASCII graphic. */
export const CDC_GRAPHICS: Readonly<Record<string, string>> = {
  '#': '≡',
  '"': '≠',
  _: '→',
  '!': '∨',
  '&': '∧',
  "'": '↑',
  '?': '↓',
  '@': '≤',
  '\\': '≥',
  '^': '¬',
};

export const DISPLAY_BLANK = 0o55;

export const DISPLAY_TO_ASCII: Uint8Array = Uint8Array.from(GRAPHICS, (graphic) => graphic.charCodeAt(0));

export const DISPLAY_TO_EBCDIC: Uint8Array = DISPLAY_TO_ASCII.map((ascii) => ASCII_TO_EBCDIC[ascii]);

/** The code on a coded 7-track tape. Code 00 has none, because a frame with no bits cannot be recorded: -1. */
export const DISPLAY_TO_EXTERNAL_BCD: Int8Array = Int8Array.from(
  `-1 61 62 63 64 65 66 67 70 71 41 42 43 44 45 46
   47 50 51 22 23 24 25 26 27 30 31 12 01 02 03 04
   05 06 07 10 11 60 40 54 21 34 74 53 13 20 33 73
   36 17 32 16 14 35 52 37 55 56 72 57 15 75 76 77`.split(/\s+/),
  (code) => Number.parseInt(code, 8),
);

function collation(order: string): Uint8Array {
  return Uint8Array.from(GRAPHICS, (graphic) => order.indexOf(graphic));
}

/** Each code's place, from 0, in the CDC collating sequence (Table A-8). */
export const DISPLAY_CDC_COLLATION: Uint8Array = collation(
  ' @%[_#&\'?>\\^.);+$*-/,(="<ABCDEFGHI!JKLMNOPQR]STUVWXYZ:0123456789',
);

/** The same for Table A-10, which follows the EBCDIC values except for codes 61 and 62. */
export const DISPLAY_EBCDIC_COLLATION: Uint8Array = collation(
  ' .<(+!&$*);^-/,%_>?:#@\'="[ABCDEFGHI]JKLMNOPQR\\STUVWXYZ0123456789',
);

/** Display code with the ASCII graphics, one code in the low six bits of each byte. */
export const DISPLAY: ByteCode = new ByteCode('display', DISPLAY_TO_ASCII);

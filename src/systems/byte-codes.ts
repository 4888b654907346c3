// Every byte code by name.
import { ASCII, ByteCode, EBCDIC } from '../core/codes/byte-code.js';
import { CP037, CP500, CP1047, LATIN1 } from '../core/codes/code-pages.js';
import { type TextCode, UTF8 } from '../core/codes/text-code.js';
import { UnitRecordError } from '../core/errors.js';
import { chooseName } from '../core/names.js';
import { barrTable } from './barr/tables.js';
import { DISPLAY, DISPLAY_TO_ASCII, DISPLAY_TO_EXTERNAL_BCD } from './cdc/display-code.js';
import { MULTICS_EBCDIC } from './multics/ebcdic.js';

/** External BCD with the graphics of CDC's Table A-5. Bit 6, where an image keeps the parity, is ignored. */
function bcd(): ByteCode {
  const characters = new Int32Array(256).fill(-1);
  for (const [display, code] of DISPLAY_TO_EXTERNAL_BCD.entries()) {
    if (code >= 0) characters[code] = characters[code | 0x40] = DISPLAY_TO_ASCII[display];
  }
  return new ByteCode('bcd', characters);
}

const CODES = {
  ascii: ASCII,
  utf8: UTF8,
  latin1: LATIN1,
  ebcdic: EBCDIC,
  cp037: CP037,
  cp500: CP500,
  cp1047: CP1047,
  multics: MULTICS_EBCDIC,
  barr: barrTable(),
  barr2: barrTable({ table: 2 }),
  'barr-controls': barrTable({ controlCodes: true }),
  'barr2-controls': barrTable({ table: 2, controlCodes: true }),
  display: DISPLAY,
  bcd: bcd(),
} as const;

export type ByteCodeName = keyof typeof CODES;
export const BYTE_CODE_NAMES = Object.keys(CODES) as readonly ByteCodeName[];

/** A code by name, in any letter case. The spellings of iconv (`UTF-8`, `IBM037`, `IBM-1047`) work too. */
export function textCode(name: string): TextCode {
  const plain = name.trim().toLowerCase().replace(/[-_]/g, '');
  const spelled = plain
    .replace(/^ibm/, 'cp')
    .replace(/^cp37$/, 'cp037')
    .replace(/^iso88591$/, 'latin1');
  return CODES[chooseName('byte code', Object.hasOwn(CODES, spelled) ? spelled : name, BYTE_CODE_NAMES)];
}

/** The same, where each character must be one byte: that leaves out `utf8`. */
export function byteCode(name: string): ByteCode {
  const code = textCode(name);
  if (code instanceof ByteCode) return code;
  throw new UnitRecordError('BAD_USAGE', `${code.name} is not a code of one byte a character`, {
    next: 'Use ascii, latin1 or an EBCDIC code.',
  });
}

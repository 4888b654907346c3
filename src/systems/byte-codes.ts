// Every byte code by name.
import { ASCII, ByteCode, EBCDIC } from '../core/codes/byte-code.js';
import { CP037, CP500, CP1047, LATIN1 } from '../core/codes/code-pages.js';
import { ASCII_TO_EBCDIC } from '../core/codes/correspondence.js';
import { type TextCode, UTF8 } from '../core/codes/text-code.js';
import { UnitRecordError } from '../core/errors.js';
import { chooseName } from '../core/names.js';
import { DISPLAY, DISPLAY_TO_ASCII, DISPLAY_TO_EXTERNAL_BCD } from './cdc/display-code.js';

/** BB.3.02, Tables I and III: seven-bit ASCII, which six characters set apart from Table 1-4. */
function multics(): ByteCode {
  const differences: Record<string, number> = {
    '\n': 0x15,
    '!': 0x5a,
    '[': 0x8d,
    '\\': 0x4a,
    ']': 0x9d,
    '|': 0x4f,
  };
  const characters = new Int32Array(256).fill(-1);
  for (let ascii = 0; ascii < 128; ascii++) {
    characters[differences[String.fromCharCode(ascii)] ?? ASCII_TO_EBCDIC[ascii]] = ascii;
  }
  return new ByteCode('multics', characters);
}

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
  multics: multics(),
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

// Multics' relation of ASCII to EBCDIC: MSPM BB.3.02.
import { ByteCode } from '../../core/codes/byte-code.js';
import { ASCII_TO_EBCDIC } from '../../core/codes/correspondence.js';

/** Table III: the six characters that differ from the ASCII card code. */
const DIFFERENCES: Readonly<Record<string, number>> = {
  '\n': 0x15,
  '!': 0x5a,
  '[': 0x8d,
  '\\': 0x4a,
  ']': 0x9d,
  '|': 0x4f,
};

/** The EBCDIC byte of each of the 128 characters. */
export const TABLE_I: Uint8Array = ASCII_TO_EBCDIC.slice(0, 128);
for (const [character, byte] of Object.entries(DIFFERENCES)) TABLE_I[character.charCodeAt(0)] = byte;

export const MULTICS_EBCDIC: ByteCode = new ByteCode(
  'multics',
  Array.from({ length: 256 }, (_, byte) => TABLE_I.indexOf(byte)),
);

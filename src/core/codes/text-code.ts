import { describeCharacter } from '../characters.js';
import { UnitRecordError } from '../errors.js';
import { ASCII, EBCDIC } from './byte-code.js';

/** A `ByteCode`, or UTF-8. */
export interface TextCode {
  readonly name: string;
  decode(bytes: Uint8Array): string;
  encode(text: string): Uint8Array;
}

const ENCODER = new TextEncoder();

export const UTF8: TextCode = {
  name: 'utf8',
  decode: (bytes) => new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes),
  encode: (text) => ENCODER.encode(text),
};

/**
 * The two codes of Table 1-4 assign no graphic to 96 of their bytes. We show those as U+00A0 to U+00FF, but a
 * real `é` written there would come out as nothing on any machine.
 */
export function hasStandIns(code: TextCode): boolean {
  return code === ASCII || code === EBCDIC;
}

export const FIRST_STAND_IN = 0xa0;

/** `code.encode`, for text that people wrote: it also refuses what would become a byte with no graphic. */
export function encodeText(text: string, code: TextCode): Uint8Array {
  const column = hasStandIns(code) ? text.search(/[\u00a0-\uffff]/) + 1 : 0;
  if (column === 0) return code.encode(text);
  const character = describeCharacter(String.fromCodePoint(text.codePointAt(column - 1) ?? 0));
  throw new UnitRecordError('BAD_INPUT', `${character} is not in the ${code.name} code`, {
    place: { column },
    next: `Replace the character, or choose another code, such as ${code === ASCII ? 'latin1 or utf8' : 'cp037'}.`,
  });
}

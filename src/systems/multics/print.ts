// Readable ASCII on a printer that has only the EBCDIC graphics: MSPM BB.3.02, "Graphic Correspondence".
import { type Belt, beltOfGraphics, type Respelling } from '../../core/print/belt.js';
import { toEscapes } from './code.js';
import { MULTICS_EBCDIC } from './ebcdic.js';

const OVERSTRIKES: Readonly<Record<string, string>> = {
  '{': '(-',
  '}': ')-',
  '[': '(=',
  ']': ')=',
  '`': "'-",
  '~': '"^',
};

const SIX_GRAPHICS = /[{}[\]`~]/g;

/** Each of the six graphics that the belt lacks becomes two others, struck in one place. */
export const overstrikes: Respelling = (text, has) => {
  const lacking = (character: string): string | undefined =>
    has(character) ? undefined : OVERSTRIKES[character];
  const first = text.replace(SIX_GRAPHICS, (character) => lacking(character)?.[0] ?? character);
  if (first === text) return [text];
  return [first, Array.from(text, (character) => lacking(character)?.[1] ?? ' ').join('')];
};

/** Each that the belt lacks becomes an escape, and so does every left slant, to keep the cent sign unambiguous. */
export const escapes: Respelling = (text, has) => {
  const cent = has('¢') ? '¢' : '\\';
  const spell = (character: string): string =>
    character !== '\\' && has(character) ? character : toEscapes(character).replace('¢', cent);
  return [text.replace(/[{}[\]`~\\]|\p{Cc}/gu, spell)];
};

const ASCII_88 = Array.from({ length: 94 }, (_, i) => String.fromCharCode(0x21 + i))
  .join('')
  .replace(SIX_GRAPHICS, '');

/** The 88 graphics of EBCDIC. The manual gives no order for a train, so they are in that of ASCII. */
export const EBCDIC_88: Belt = beltOfGraphics({
  name: 'ebcdic-88',
  text: ASCII_88,
  graphics: ASCII_88.replace('\\', '¢').replace('^', '¬'),
  codes: MULTICS_EBCDIC.encode(ASCII_88),
  space: 0x40,
});

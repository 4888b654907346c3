// Multics standard card codes: MSPM BB.3.02.
import { octal } from '../../core/bytes.js';
import type { Card } from '../../core/cards/card.js';
import { CardCode, type CardCodeEntry } from '../../core/cards/card-code.js';
import { EBCDIC_TO_HOLLERITH } from '../../core/codes/correspondence.js';
import { TABLE_I } from './ebcdic.js';

/** What follows the cent sign, for each graphic that EBCDIC lacks. */
const ESCAPES: Readonly<Record<string, string>> = {
  '{': '(',
  '}': ')',
  '~': 't',
  '`': "'",
  '[': '<',
  ']': '>',
};

/** The text with a ¢ escape for each of the six graphics, for the left slant, and for each control character. */
export function toEscapes(text: string): string {
  return text.replace(/[{}~`[\]\\]|[^ -~\x80-\uffff]/g, (character) => {
    return `¢${ESCAPES[character] ?? octal(character.charCodeAt(0), 3)}`;
  });
}

/** Resolves ¢ escapes. A cent sign that begins none is the left slant, whose punches it has. */
export function fromEscapes(text: string): string {
  return text.replace(/¢([01][0-7]{2}|[()t'<>])?/g, (_, tail: string | undefined) => {
    if (tail === undefined) return '\\';
    const graphic = Object.keys(ESCAPES).find((key) => ESCAPES[key] === tail);
    return graphic ?? String.fromCharCode(Number.parseInt(tail, 8));
  });
}

const ENTRIES: readonly CardCodeEntry[] = [
  ...Array.from(
    TABLE_I,
    (ebcdic, ascii): CardCodeEntry => [String.fromCharCode(ascii), EBCDIC_TO_HOLLERITH[ebcdic]],
  ),
  // As the keys of an 029 are marked.
  ['¢', EBCDIC_TO_HOLLERITH[0x4a]],
  ['¬', EBCDIC_TO_HOLLERITH[0x5f]],
];

class MulticsCode extends CardCode {
  override interpret(card: Card): string {
    return fromEscapes(super.decode(card).replaceAll('\\', '¢'));
  }
}

class EscapedMulticsCode extends MulticsCode {
  override widthOf(character: string): number {
    return super.widthOf(character) && toEscapes(character).length;
  }

  override encode(text: string): Card {
    return super.encode(toEscapes(text));
  }

  override decode(card: Card): string {
    return this.interpret(card);
  }
}

/** One column a character. */
export const MULTICS_CARD_CODE: CardCode = new MulticsCode('multics', ENTRIES);

/** With escapes, as someone at an EBCDIC keypunch would punch it. */
export const MULTICS_ESCAPED_CARD_CODE: CardCode = new EscapedMulticsCode('multics-escaped', ENTRIES);

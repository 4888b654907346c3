import { hex } from './bytes.js';

/** What word processors put in place of a typed character: its name, and what was typed. */
const LOOKALIKES: Readonly<Record<string, readonly [name: string, typed: string]>> = {
  '\u00a0': ['no-break space', 'a plain space'],
  '\u202f': ['narrow no-break space', 'a plain space'],
  '\u200b': ['zero-width space', 'nothing'],
  '\ufeff': ['byte-order mark', 'nothing'],
  '\u2018': ['curly quote', "'"],
  '\u2019': ['curly quote', "'"],
  '\u201c': ['curly quote', '"'],
  '\u201d': ['curly quote', '"'],
  '\u2013': ['en dash', '-'],
  '\u2014': ['em dash', '-'],
  '\u2212': ['minus sign', '-'],
  '\u2026': ['ellipsis', '...'],
};

const INVISIBLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

/** Names a character for a message: `'é' (U+00E9)`, `curly quote (U+201C, typed as ")`. */
export function describeCharacter(character: string): string {
  const point = `U+${hex(character.codePointAt(0) ?? 0, 4)}`;
  const lookalike = LOOKALIKES[character];
  if (lookalike) return `${lookalike[0]} (${point}, in place of ${lookalike[1]})`;
  return visible(character) === character ? `'${character}' (${point})` : `control character ${point}`;
}

/** Text from a deck or a tape with one stand-in for each control character, so that it cannot drive a terminal. */
export function visible(text: string): string {
  // The usual case, which spares compiling the Unicode classes.
  if (/^[ -~]*$/.test(text)) return text;
  return text.replace(INVISIBLE, (character) => {
    const point = character.charCodeAt(0);
    if (point < 0x20) return String.fromCharCode(0x2400 + point);
    return point === 0x7f ? '\u2421' : '\ufffd';
  });
}

/** Drops trailing spaces only: `trimEnd` would also take tabs and no-break spaces, which are data. */
export function trimBlanks(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === 0x20) end--;
  return text.slice(0, end);
}

/** Replaces tabs by spaces, with a stop every `width` columns. */
export function expandTabs(text: string, width = 8): string {
  if (!text.includes('\t')) return text;
  return text.split('\t').reduce((line, piece) => line + ' '.repeat(width - (line.length % width)) + piece);
}

// Central memory: 60-bit words of ten 6-bit bytes.
import { octal } from '../../core/bytes.js';
import { describeCharacter } from '../../core/characters.js';
import { UnitRecordError } from '../../core/errors.js';
import type { CharacterSet } from './folding.js';

/** One 6-bit byte in each element, from the left of the first word. */
export type Memory = Uint8Array;

export const WORD_BYTES = 10;

/** Zero bits fill the last word. */
export function toWords(memory: Memory): bigint[] {
  return Array.from({ length: Math.ceil(memory.length / WORD_BYTES) }, (_, word) => {
    let value = 0n;
    for (let i = 0; i < WORD_BYTES; i++) value = (value << 6n) | BigInt(memory[word * WORD_BYTES + i] ?? 0);
    return value;
  });
}

export function fromWords(words: readonly bigint[]): Memory {
  return Uint8Array.from({ length: words.length * WORD_BYTES }, (_, i) =>
    Number((words[Math.floor(i / WORD_BYTES)] >> BigInt(54 - 6 * (i % WORD_BYTES))) & 63n),
  );
}

const PAIRS = Array.from({ length: 64 }, (_, byte) => octal(byte, 2));

/** Two digits a byte, with a space between words. */
export function toOctal(memory: Memory): string {
  let text = '';
  for (let i = 0; i < memory.length; i++)
    text += (i > 0 && i % WORD_BYTES === 0 ? ' ' : '') + PAIRS[memory[i]];
  return text;
}

export function fromOctal(text: string): Memory {
  const stray = /[^0-7\s]/u.exec(text);
  const digits = text.replace(/\s/g, '');
  if (stray || digits.length % 2) {
    throw new UnitRecordError(
      'BAD_INPUT',
      stray ? `${describeCharacter(stray[0])} is not an octal digit` : 'the digits end within a byte',
      {
        place: { column: (stray?.index ?? text.length - 1) + 1 },
        next: 'Give two octal digits for each 6-bit byte.',
      },
    );
  }
  return Uint8Array.from({ length: digits.length / 2 }, (_, i) =>
    Number.parseInt(digits.slice(2 * i, 2 * i + 2), 8),
  );
}

export function bytesACharacter(set: CharacterSet): 1 | 2 {
  return set === 'X' ? 1 : 2;
}

/** The codes of a string. The first four bits of a 12-bit byte are ignored (Appendix E). */
export function charactersIn(memory: Memory, set: CharacterSet): Uint8Array {
  if (set === 'X') return memory;
  return Uint8Array.from({ length: memory.length >> 1 }, (_, i) => (memory[2 * i] << 6) | memory[2 * i + 1]);
}

export function toMemory(codes: ArrayLike<number>, set: CharacterSet): Memory {
  if (set === 'X') return Uint8Array.from(codes);
  return Uint8Array.from({ length: 2 * codes.length }, (_, i) =>
    i % 2 ? codes[i >> 1] & 63 : codes[i >> 1] >> 6,
  );
}

// MSPM BB.3.02, "8-bit Environment": seven-bit codes right-adjusted in nine-bit fields, with leading zeros.
import { hex, octal } from '../../core/bytes.js';
import { UnitRecordError } from '../../core/errors.js';

/** Two 36-bit words hold eight characters in nine bytes. */
export const NINE_BIT_GROUP = { characters: 8, bytes: 9 } as const;

/** High bit first. Zero bits fill the last byte. `start` is how many characters came before, for messages. */
export function packNineBit(ascii: Uint8Array, start = 0): Uint8Array {
  const packed = new Uint8Array(Math.ceil((ascii.length * 9) / 8));
  for (const [i, code] of ascii.entries()) {
    if (code > 0x7f) {
      throw new UnitRecordError('BAD_INPUT', `${hex(code, 2)} is not a seven-bit code`, {
        place: { byte: start + i + 1 },
        next: "Make the file plain ASCII with 'unitrecord translate'.",
      });
    }
    const shifted = code << (7 - (i & 7));
    packed[i + (i >> 3)] |= shifted >> 8;
    packed[i + (i >> 3) + 1] |= shifted;
  }
  return packed;
}

/** `start` is how many bytes came before, for messages. */
export function unpackNineBit(packed: Uint8Array, start = 0): Uint8Array {
  return Uint8Array.from({ length: Math.floor((packed.length * 8) / 9) }, (_, i) => {
    const at = i + (i >> 3);
    const field = (((packed[at] << 8) | packed[at + 1]) >> (7 - (i & 7))) & 0o777;
    if (field <= 0x7f) return field;
    throw new UnitRecordError(
      'BAD_INPUT',
      `the nine-bit field ${octal(field, 3)} is not an ASCII character`,
      {
        place: { byte: start + at + 1 },
        next: 'Check that the file is Multics text, two words in nine bytes.',
      },
    );
  });
}

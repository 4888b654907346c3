// A record as a string of bits, whatever the size of its bytes.
import type { Bytes } from './field.js';

/** Up to 24 bits. */
export function bitsAt(record: Bytes, byteBits: number, at: number, count: number): number {
  let value = 0;
  for (let done = 0; done < count; ) {
    const offset = (at + done) % byteBits;
    const some = Math.min(count - done, byteBits - offset);
    const byte = record[(at + done - offset) / byteBits];
    value = (value << some) | ((byte >> (byteBits - offset - some)) & ((1 << some) - 1));
    done += some;
  }
  return value;
}

export function integerAt(record: Bytes, byteBits: number, at: number, count: number): bigint {
  let digits = '0';
  const lead = count % 24;
  if (lead > 0) digits += bitsAt(record, byteBits, at, lead).toString(16);
  for (let done = lead; done < count; done += 24)
    digits += bitsAt(record, byteBits, at + done, 24)
      .toString(16)
      .padStart(6, '0');
  return BigInt(`0x${digits}`);
}

export class BitWriter {
  readonly bytes: number[] = [];
  readonly #byteBits: number;
  /** How many bits of the last byte are still zero fill. */
  #free = 0;

  constructor(byteBits: number) {
    this.#byteBits = byteBits;
  }

  /** On to the next byte. */
  align(): void {
    this.#free = 0;
  }

  /** Up to 24 bits. */
  put(value: number, count: number): void {
    for (let left = count; left > 0; ) {
      if (this.#free === 0) {
        this.bytes.push(0);
        this.#free = this.#byteBits;
      }
      const some = Math.min(left, this.#free);
      left -= some;
      this.#free -= some;
      this.bytes[this.bytes.length - 1] |= ((value >> left) & ((1 << some) - 1)) << this.#free;
    }
  }

  /** The rightmost `count` bits, in two's complement. */
  putInteger(value: bigint, count: number): void {
    const digits = BigInt.asUintN(count, value).toString(2).padStart(count, '0');
    for (let done = 0; done < count; done += 24) {
      const some = digits.slice(done, done + 24);
      this.put(Number.parseInt(some, 2), some.length);
    }
  }
}

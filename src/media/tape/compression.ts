import { createRequire } from 'node:module';
import { deflate, deflateSync, inflateSync, type ZlibOptions } from 'node:zlib';
import { MAX_BLOCK_BYTES } from '../../core/tape/item.js';

interface Bunzip {
  decode(input: Uint8Array, output: { writeByte(byte: number): void }): void;
}

/** Hercules' default. */
const LEVEL = 4;

/** Room for the whole result, so that a block makes one trip to the thread pool. */
function optionsFor(data: Uint8Array): ZlibOptions {
  return { level: LEVEL, chunkSize: data.length + 256 };
}

export function compress(data: Uint8Array): Uint8Array {
  return deflateSync(data, optionsFor(data));
}

export function compressInPool(data: Uint8Array): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    deflate(data, optionsFor(data), (error, packed) => (error ? reject(error) : resolve(packed)));
  });
}

/** Throws a `RangeError` as soon as the result outgrows the longest block. */
export function expandZlib(packed: Uint8Array): Uint8Array {
  const data = inflateSync(packed, { maxOutputLength: MAX_BLOCK_BYTES, chunkSize: 32 * 1024 });
  return new Uint8Array(data.buffer, data.byteOffset, data.length);
}

/** Throws a `RangeError` as soon as the result outgrows the longest block. */
export function expandBzip2(packed: Uint8Array): Uint8Array {
  const bunzip: Bunzip = createRequire(import.meta.url)('seek-bzip');
  let data = new Uint8Array(4096);
  let length = 0;
  bunzip.decode(packed, {
    writeByte(byte) {
      if (length === data.length) {
        if (length >= MAX_BLOCK_BYTES) throw new RangeError('too long');
        const larger = new Uint8Array(2 * length);
        larger.set(data);
        data = larger;
      }
      data[length++] = byte;
    },
  });
  return data.subarray(0, length);
}

import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { fileError, onFile } from './file-error.js';

/** A file or a pipe that is read once, front to back, with no temporary copy. */
export interface ByteStream {
  readonly name: string;
  /** Known for a file, which also never keeps its reader waiting. */
  readonly size: number | undefined;
  /** Each chunk is overwritten by the next. */
  readonly chunks: Iterable<Uint8Array>;
  close(): void;
}

/** Small enough that a chunk and its translation stay in the processor's cache. */
const CHUNK_BYTES = 128 * 1024;

export function openByteStream(path: string): ByteStream {
  const name = path === '-' ? 'standard input' : path;
  const descriptor = path === '-' ? 0 : onFile(path, () => openSync(path, 'r'));
  const close = (): void => (path === '-' ? undefined : closeSync(descriptor));
  const status = onFile(name, () => fstatSync(descriptor));
  if (status.isDirectory()) {
    close();
    throw fileError(Object.assign(new Error(), { code: 'EISDIR' }), name);
  }
  function* chunks(): Generator<Uint8Array> {
    const buffer = new Uint8Array(CHUNK_BYTES);
    for (;;) {
      const count = onFile(name, () => readSync(descriptor, buffer));
      if (count === 0) return;
      yield buffer.subarray(0, count);
    }
  }
  return { name, size: status.isFile() ? status.size : undefined, chunks: chunks(), close };
}

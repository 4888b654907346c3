// A real tape node. Every call runs on a worker thread, since any of them may wait for the tape.
import { constants } from 'node:fs';
import { type FileHandle, open, stat } from 'node:fs/promises';
import { getSystemErrorName } from 'node:util';
import { UnitRecordError } from '../core/errors.js';
import { openError } from './device-lock.js';
import { loadNative } from './native-package.js';
import { systemError, type TapeCalls } from './st-calls.js';

const SCSI_TAPE_MAJOR = 9;
const NO_REWIND_MINOR = 0x80;

/** The little-endian machines whose ioctl numbers follow the common scheme. */
const WORD_BYTES: Readonly<Partial<Record<string, 4 | 8>>> = {
  arm: 4,
  ia32: 4,
  arm64: 8,
  x64: 8,
  riscv64: 8,
  loong64: 8,
};

/** The calls on any file, so that they can be tried without a tape. */
export async function systemCalls(path: string): Promise<TapeCalls> {
  const wordBytes = process.platform === 'linux' ? WORD_BYTES[process.arch] : undefined;
  if (wordBytes === undefined) {
    throw new UnitRecordError('UNSUPPORTED', `st: does not work on ${process.platform} ${process.arch}`, {
      next: 'Use Linux on ARM, x86 or RISC-V.',
    });
  }
  const { default: koffi } = await loadNative('koffi', () => import('koffi'));
  // Declared without its ellipsis, which koffi cannot call off the main thread; these machines pass both alike.
  const ioctl = koffi.load(null).func('int ioctl(int fd, unsigned long request, void *argument)');
  let handle: FileHandle | undefined;
  const file = (): FileHandle => {
    if (handle === undefined) throw systemError('EBADF');
    return handle;
  };
  return {
    wordBytes,
    async open(writable): Promise<void> {
      handle = await open(path, (writable ? constants.O_RDWR : constants.O_RDONLY) | constants.O_NONBLOCK);
    },
    read: async (buffer) => (await file().read(buffer, 0, buffer.length, null)).bytesRead,
    write: async (bytes) => (await file().write(bytes, 0, bytes.length, null)).bytesWritten,
    ioctl: (request, argument) =>
      new Promise((resolve, reject) => {
        // Memory of its own, which cannot move while the other thread holds it.
        const memory = Buffer.allocUnsafeSlow(argument.length);
        memory.set(argument);
        ioctl.async(file().fd, request, memory, (error: unknown, result: number) => {
          if (error || result < 0) return reject(error ?? systemError(getSystemErrorName(-koffi.errno())));
          argument.set(memory);
          resolve();
        });
      }),
    async close(): Promise<void> {
      const closing = handle;
      handle = undefined;
      await closing?.close();
    },
  };
}

/** Refuses, without opening it, whatever is not a non-rewinding tape node. */
export async function tapeNode(path: string, name: string): Promise<TapeCalls> {
  const node = await stat(path).catch((cause) => {
    throw openError(cause, name);
  });
  const refuse = (reason: string, next: string): never => {
    throw new UnitRecordError('BAD_ADDRESS', reason, { place: { file: name }, next });
  };
  if (!node.isCharacterDevice() || ((node.rdev >> 8) & 0xfff) !== SCSI_TAPE_MAJOR) {
    refuse(
      'this is not a SCSI tape drive',
      "'unitrecord devices' lists them. Name an image file without 'st:'.",
    );
  }
  if (!(node.rdev & NO_REWIND_MINOR)) {
    refuse(
      'this node rewinds the tape whenever it is closed',
      'Use the one that starts with n, such as /dev/nst0.',
    );
  }
  return systemCalls(path);
}

// read(2) gives 0 for a mark and for blank tape, and EIO for blank tape and for a bad block. This tells them apart.
import { NO_BYTES } from '../../../core/bytes.js';
import { TAPE_MARK, type TapeItem, tapeBlock } from '../../../core/tape/item.js';
import { GeneralStatus, Operation } from '../../../transport/st-calls.js';
import type { TapeNode } from './node.js';

const LARGEST_BUFFER_BYTES = 2 * 1024 * 1024;
/** The kernel hands over none of a block that the drive could not read. */
const UNREADABLE: TapeItem = { type: 'block', data: NO_BYTES, bad: true };

export class BlockReader {
  readonly #node: TapeNode;
  #buffer: Uint8Array;
  #lastWasBad = false;

  constructor(node: TapeNode, bufferBytes: number) {
    this.#node = node;
    this.#buffer = new Uint8Array(bufferBytes);
  }

  /** The next item, or nothing on blank tape. `checkDrive` throws if an error was the drive's and not the tape's. */
  async next(checkDrive: () => Promise<void>): Promise<TapeItem | undefined> {
    const item = await this.#read();
    if (item === UNREADABLE) {
      await checkDrive();
      if (await this.#wasBlank()) return undefined;
    }
    this.#lastWasBad = item === UNREADABLE;
    return item;
  }

  /** Call when the tape has moved in any other way. */
  moved(): void {
    this.#lastWasBad = false;
  }

  async #read(): Promise<TapeItem | undefined> {
    const node = this.#node;
    const count = await node.read(this.#buffer);
    if (typeof count === 'number' && count > 0) return tapeBlock(this.#buffer.slice(0, count));
    if (count === 'ENOMEM' && this.#buffer.length < LARGEST_BUFFER_BYTES) {
      this.#buffer = new Uint8Array(2 * this.#buffer.length);
      await this.#backspace();
      return this.#read();
    }
    if (typeof count === 'string' && count !== 'EIO')
      throw node.failure('a block could not be read', count, 1);
    const { flags } = await node.state();
    if (flags & GeneralStatus.GMT_EOD) return undefined;
    if (count === 'EIO') return UNREADABLE;
    return flags & GeneralStatus.GMT_EOT ? undefined : TAPE_MARK;
  }

  /** Blank tape is reported as such only just after a mark, and spacing over no marks counts as that. */
  async #readAsAfterMark(): Promise<TapeItem | undefined> {
    const error = await this.#node.operate(Operation.MTFSF, 0);
    if (error) throw this.#node.failure('the drive stopped after a read error', error, 1);
    return this.#read();
  }

  /** After EIO. Leaves the tape where that read did. */
  async #wasBlank(): Promise<boolean> {
    if ((await this.#readAsAfterMark()) !== undefined) {
      await this.#backspace();
      return false;
    }
    // Nothing lies ahead. If the error was a block's, that block is now the one behind.
    await this.#node.operate(Operation.MTBSR, 1);
    return (await this.#readAsAfterMark()) !== UNREADABLE || this.#lastWasBad;
  }

  async #backspace(): Promise<void> {
    const before = await this.#node.state();
    const error = await this.#node.operate(Operation.MTBSR, 1);
    // Passing a mark is an error to the kernel, but it counts the mark.
    if (error && (await this.#node.state()).file === before.file) {
      throw this.#node.failure('the drive could not backspace', error, 1);
    }
  }
}

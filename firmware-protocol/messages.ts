// The messages inside the streams: commands one way, data and replies the other.
import type { ByteQueue } from '../src/core/byte-queue.js';
import { NO_BYTES } from '../src/core/bytes.js';
import { MAX_DETAIL_BYTES } from './constants.js';
import { asciiBytes, asciiText, Layout } from './layout.js';

export interface Message {
  readonly opcode: number;
  readonly body: Uint8Array;
}

export interface Reply {
  /** Of the command that it answers. */
  readonly opcode: number;
  readonly result: number;
  readonly status: number;
  /** A block's length, or how far the tape was spaced. */
  readonly count: number;
  readonly detail: string;
}

const HEADER = new Layout({ opcode: 1, length: 2 });
const REPLY = new Layout({ opcode: 1, result: 1, status: 2, count: 4 });

export const SET_BODY = new Layout({ key: 1, value: 4 });
/** Followed by a `LOAD_CODE_POSITION` for each position. */
export const LOAD_CODE_BODY = new Layout({ space: 1 });
export const LOAD_CODE_POSITION = new Layout({ code: 1, graphic: 2 });
/** Followed by a 16-bit word of stops for each line. */
export const LOAD_VFU_BODY = new Layout({ linesPerInch: 1, head: 1, line: 1 });
/** For PRINT, followed by the print codes. */
export const SLEW_BODY = new Layout({ flags: 1, amount: 2 });
export const READ_BODY = new Layout({ skip: 4, room: 2 });
/** The block follows in the stream, outside the message. */
export const WRITE_BODY = new Layout({ length: 4 });
export const SPACE_BODY = new Layout({ count: 4 });
export const DENSITY_BODY = new Layout({ density: 2 });

export function encodeMessage(opcode: number, body: Uint8Array = NO_BYTES): Uint8Array {
  return HEADER.pack({ opcode, length: body.length }, body);
}

/** The opcode and body length of the message at the front, once its header has arrived. */
export function peekHeader(
  stream: ByteQueue,
): { readonly opcode: number; readonly length: number } | undefined {
  return HEADER.unpack(stream.peek(0, HEADER.size));
}

/** Takes the message at the front, once all of it has arrived. */
export function takeMessage(stream: ByteQueue): Message | undefined {
  const header = peekHeader(stream);
  if (header === undefined || stream.length < HEADER.size + header.length) return undefined;
  stream.drop(HEADER.size);
  return { opcode: header.opcode, body: stream.take(header.length) };
}

export function encodeReplyBody(reply: Reply): Uint8Array {
  return REPLY.pack(reply, asciiBytes(reply.detail.slice(0, MAX_DETAIL_BYTES)));
}

export function decodeReplyBody(body: Uint8Array): Reply | undefined {
  const fields = REPLY.unpack(body);
  if (fields === undefined) return undefined;
  const { opcode, result, status, count, tail } = fields;
  return { opcode, result, status, count, detail: asciiText(tail.subarray(0, MAX_DETAIL_BYTES)) };
}

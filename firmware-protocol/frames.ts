// The four kinds of frame.
import { FrameType } from './constants.js';
import { wrapFrame } from './framing.js';
import { asciiBytes, asciiText, Layout } from './layout.js';

export interface Identity {
  readonly version: number;
  readonly kind: number;
  readonly capabilities: number;
  /** Differs from one start of the adapter to the next. */
  readonly boot: number;
  /** The most stream bytes that it takes in one frame. */
  readonly frameData: number;
  readonly receiveBuffer: number;
  readonly sendBuffer: number;
  /** Card columns, print columns or tape tracks. */
  readonly width: number;
  readonly maxBlock: number;
  readonly name: string;
}

/** A piece of the sender's stream, with its account of the other direction. Positions are modulo 65,536. */
export interface Segment {
  readonly flags: number;
  readonly offset: number;
  readonly ack: number;
  readonly credit: number;
  readonly data: Uint8Array;
}

export type Frame =
  | { readonly type: 'hello' }
  | { readonly type: 'identity'; readonly session: number; readonly identity: Identity }
  | { readonly type: 'open'; readonly session: number; readonly boot: number }
  | { readonly type: 'stream'; readonly session: number; readonly segment: Segment };

const HEADER = { type: 1, session: 1 } as const;
const HELLO = new Layout(HEADER);
const OPEN = new Layout({ ...HEADER, boot: 4 });
const STREAM = new Layout({ ...HEADER, flags: 1, offset: 2, ack: 2, credit: 2 });
const IDENTITY = new Layout({
  ...HEADER,
  version: 1,
  kind: 1,
  capabilities: 2,
  boot: 4,
  frameData: 2,
  receiveBuffer: 2,
  sendBuffer: 2,
  width: 2,
  maxBlock: 4,
});

/** The only session number that an adapter in session `current` will open. 0 means none. */
export function nextSession(current: number): number {
  return (current % 255) + 1;
}

function contentOf(frame: Frame): Uint8Array {
  switch (frame.type) {
    case 'hello':
      return HELLO.pack({ type: FrameType.HELLO, session: 0 });
    case 'identity': {
      const { session, identity } = frame;
      return IDENTITY.pack({ type: FrameType.IDENTITY, session, ...identity }, asciiBytes(identity.name));
    }
    case 'open':
      return OPEN.pack({ ...frame, type: FrameType.OPEN });
    case 'stream': {
      const { flags, offset, ack, credit, data } = frame.segment;
      return STREAM.pack(
        { type: FrameType.STREAM, session: frame.session, flags, offset, ack, credit },
        data,
      );
    }
  }
}

export function encodeFrame(frame: Frame): Uint8Array {
  return wrapFrame(contentOf(frame));
}

/** Takes what a `Deframer` found. A frame that is too short, or of an unknown type, gives nothing. */
export function decodeFrame(content: Uint8Array): Frame | undefined {
  switch (content[0]) {
    case FrameType.HELLO:
      return { type: 'hello' };
    case FrameType.IDENTITY: {
      const fields = IDENTITY.unpack(content);
      if (fields === undefined) return undefined;
      const { type: _, session, tail, ...identity } = fields;
      return { type: 'identity', session, identity: { ...identity, name: asciiText(tail) } };
    }
    case FrameType.OPEN: {
      const fields = OPEN.unpack(content);
      return fields && { type: 'open', session: fields.session, boot: fields.boot };
    }
    case FrameType.STREAM: {
      const fields = STREAM.unpack(content);
      if (fields === undefined) return undefined;
      const { session, flags, offset, ack, credit, tail } = fields;
      return { type: 'stream', session, segment: { flags, offset, ack, credit, data: tail } };
    }
    default:
      return undefined;
  }
}

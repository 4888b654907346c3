import { MAX_BUFFER_BYTES, PROTOCOL_VERSION } from '../../../../firmware-protocol/constants.js';
import {
  decodeFrame,
  encodeFrame,
  type Frame,
  type Identity,
  nextSession,
} from '../../../../firmware-protocol/frames.js';
import { Deframer } from '../../../../firmware-protocol/framing.js';
import { throwIfAborted, UnitRecordError } from '../../../core/errors.js';
import type { Link } from '../../../transport/link.js';

const FIRST_WAIT_MS = 100;
/** Long enough for a board that reset on DTR to leave its boot loader, which bytes on the line may hold up. */
const LONGEST_WAIT_MS = 1600;

export interface Opened {
  readonly identity: Identity;
  readonly session: number;
  /** How many milliseconds the last answer took. */
  readonly roundTrip: number;
}

function checkIdentity({ version, frameData, receiveBuffer, sendBuffer }: Identity, link: Link): void {
  const place = { file: link.name };
  if (version !== PROTOCOL_VERSION) {
    throw new UnitRecordError('PROTOCOL_ERROR', `the adapter speaks version ${version} of the protocol`, {
      place,
      next: `This release speaks version ${PROTOCOL_VERSION}. Update unitrecord or the adapter's firmware.`,
    });
  }
  if ([frameData, receiveBuffer, sendBuffer].some((size) => size === 0 || size > MAX_BUFFER_BYTES)) {
    throw new UnitRecordError('PROTOCOL_ERROR', 'the adapter gives impossible buffer sizes', {
      place,
      next: "Check its firmware against the protocol's specification.",
    });
  }
}

/** Says hello and opens a new session. Nothing moves. */
export async function handshake(link: Link, timeout: number, signal?: AbortSignal): Promise<Opened> {
  const deframer = new Deframer();
  const deadline = link.clock.now() + timeout + 2 * LONGEST_WAIT_MS;
  let request: Frame = { type: 'hello' };
  let wait = FIRST_WAIT_MS;
  let due = 0;
  let askedAt = 0;
  let heard = 0;
  for (let now = link.clock.now(); now < deadline; now = link.clock.now()) {
    throwIfAborted(signal);
    if (now >= due) {
      await link.write(encodeFrame(request));
      askedAt = now;
      due = now + wait;
      if (request.type === 'hello' && heard === 0) wait = Math.min(2 * wait, LONGEST_WAIT_MS);
    }
    const bytes = await link.read(Math.min(due, deadline) - now, signal);
    heard += bytes.length;
    for (const frame of deframer.push(bytes).map(decodeFrame)) {
      if (frame?.type !== 'identity') continue;
      const { identity, session } = frame;
      checkIdentity(identity, link);
      if (request.type === 'open' && request.boot === identity.boot) {
        if (request.session === session) return { identity, session, roundTrip: link.clock.now() - askedAt };
        if (request.session === nextSession(session)) continue;
      }
      request = { type: 'open', session: nextSession(session), boot: identity.boot };
      wait = FIRST_WAIT_MS;
      due = 0;
    }
  }
  const reason =
    heard > 0 ? "what answers does not speak unitrecord's protocol" : 'the adapter does not answer';
  throw new UnitRecordError('TIMEOUT', reason, {
    place: { file: link.name },
    next: "Check its power, the cable and baud=. An adapter of someone else's design needs driver=.",
  });
}

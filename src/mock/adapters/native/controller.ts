import { Result } from '../../../../firmware-protocol/constants.js';
import type { Identity } from '../../../../firmware-protocol/frames.js';
import type { Lamps } from '../../machines/machine.js';
import type { Steps } from '../../task.js';
import type { HostStream } from './host-stream.js';

export interface Outcome {
  readonly result: number;
  /** Status bits that belong to this command, beyond the machine's lamps. */
  readonly status?: number;
  readonly count?: number;
  readonly detail?: string;
}

export type Handler = (body: Uint8Array, host: HostStream) => Outcome | Steps<Outcome>;

/** The part of a simulated adapter that knows one kind of machine. */
export interface Controller {
  readonly identity: Pick<Identity, 'kind' | 'capabilities' | 'width' | 'maxBlock' | 'name'>;
  readonly handlers: Readonly<Record<number, Handler | undefined>>;
  lamps(): Lamps;
}

export const DONE: Outcome = { result: Result.OK };
export const NOT_READY: Outcome = { result: Result.NOT_READY };
export const BAD_ARGUMENT: Outcome = { result: Result.BAD_ARGUMENT };

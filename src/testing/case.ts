import { strict as assert } from 'node:assert';
import type { Card } from '../core/cards/card.js';
import { type ErrorCode, UnitRecordError } from '../core/errors.js';
import type { Strike } from '../core/print/line.js';

/** What a rig can tell the suite about its machine. Where it cannot see the medium, a person must look. */
export interface Witness {
  /** What a reader's hopper holds, six cards or more. With `any`, no holes are compared. Default: the ripple deck. */
  readonly hopper?: readonly Card[] | 'any';
  /** The cards in a punch's stacker. */
  punched?(): readonly Card[] | Promise<readonly Card[]>;
  /** All that is on a printer's paper. */
  printed?(): readonly Strike[] | Promise<readonly Strike[]>;
  /** Default: what the drive says, else 9. */
  readonly tracks?: 7 | 9;
}

/** One case of the contract. The cases of a kind run in order, on one device and one medium. */
export interface ContractCase<Device> {
  readonly title: string;
  /** Throws if the device breaks the contract. Returns a reason if the case does not apply to it. */
  run(device: Device, witness?: Witness): Promise<string | undefined>;
}

export function contractCase<Device>(
  title: string,
  // biome-ignore lint/suspicious/noConfusingVoidType: most cases return nothing
  body: (device: Device, witness: Witness) => Promise<string | void>,
): ContractCase<Device> {
  return { title, run: async (device, witness = {}) => (await body(device, witness)) ?? undefined };
}

export async function gather<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

/** The call must fail with this code, and with nothing in doubt. */
export async function refuses(call: Promise<unknown>, code: ErrorCode): Promise<void> {
  await assert.rejects(call, (error) => {
    if (!(error instanceof UnitRecordError) || error.code !== code) throw error;
    assert.equal(error.inDoubt, 0, 'a refusal puts nothing in doubt');
    return true;
  });
}

/** The reason, if the device refuses the call as something that it cannot do. */
export async function unsupported(call: Promise<unknown>): Promise<string | undefined> {
  try {
    await call;
    return undefined;
  } catch (error) {
    if (error instanceof UnitRecordError && error.code === 'UNSUPPORTED') return error.reason;
    throw error;
  }
}

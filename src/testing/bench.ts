import { dirname, resolve } from 'node:path';
import { type NamedDevice, readConfig } from '../address/config.js';
import { openDevice } from '../address/open.js';
import { UnitRecordError } from '../core/errors.js';
import type { AnyDevice } from '../devices/devices.js';
import { contractCases } from './contract.js';
import { hopperOf } from './hopper.js';
import { type CaseResult, runContract } from './run.js';

/** A keypunch takes minutes over the ripple deck. */
const CASE_TIMEOUT_MS = 30 * 60_000;

/** The parts of vitest that a bench needs. */
export interface TestRunner {
  describe(title: string, body: () => void): unknown;
  it(
    title: string,
    body: (context: { skip(reason: string): unknown }) => Promise<void>,
    timeout: number,
  ): unknown;
  afterAll(body: () => Promise<void>): unknown;
}

function skipped({ it }: TestRunner, title: string, reason: string): void {
  it(title, async ({ skip }) => void skip(reason), CASE_TIMEOUT_MS);
}

function describeDevice(
  runner: TestRunner,
  config: string,
  { name, kind, scratch, deck, place }: NamedDevice,
): void {
  if (kind === undefined) {
    throw new UnitRecordError('BAD_INPUT', `[${name}] has no kind`, {
      place,
      next: "Add a line such as 'kind = reader'.",
    });
  }
  if (kind !== 'reader' && !scratch) {
    skipped(runner, 'the contract suite', `it uses up or overwrites media: add 'scratch = yes' to [${name}]`);
    return;
  }
  let device: AnyDevice | undefined;
  async function* start(wanted: AnyDevice['kind']): AsyncGenerator<CaseResult, void> {
    const hopper = hopperOf(
      deck === undefined || /^any$/i.test(deck) ? deck : resolve(dirname(config), deck),
    );
    device = await openDevice(wanted, `@${name}`, { config, mode: 'update', force: true });
    yield* runContract(device, { hopper });
  }
  const results = start(kind);
  runner.afterAll(async () => device?.close());
  for (const { title } of contractCases(kind)) {
    runner.it(
      title,
      async ({ skip }) => {
        // A runner's filter may leave cases out, but each needs those before it.
        let { value } = await results.next();
        while (value && value.title !== title && value.verdict !== 'failed')
          ({ value } = await results.next());
        if (value?.verdict === 'failed') throw new Error(`${value.title}: ${value.reason}`);
        if (value?.verdict !== 'passed') skip(value?.reason ?? 'the device did not open');
      },
      CASE_TIMEOUT_MS,
    );
  }
}

/** Declares the contract suite for every device in a bench file, or one skipped test where there is no bench. */
export function describeBench(
  runner: TestRunner,
  file: string | undefined = process.env.UNITRECORD_BENCH,
): void {
  const devices = file ? readConfig(file) : [];
  if (!file || devices.length === 0) {
    skipped(
      runner,
      'the bench',
      file ? `${file} names no device` : 'there is no bench: set UNITRECORD_BENCH to a bench file',
    );
    return;
  }
  for (const device of devices)
    runner.describe(`@${device.name}`, () => describeDevice(runner, file, device));
}

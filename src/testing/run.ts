import { throwIfAborted } from '../core/errors.js';
import type { AnyDevice } from '../devices/devices.js';
import type { ContractCase, Witness } from './case.js';
import { contractCases } from './contract.js';

export interface CaseResult {
  readonly title: string;
  readonly verdict: 'passed' | 'failed' | 'skipped';
  /** Why it failed or was skipped. */
  readonly reason?: string;
  readonly seconds: number;
}

/** Runs the suite on an open device. It moves nothing after a failure, since the medium may then stand anywhere. */
export async function* runContract(
  device: AnyDevice,
  witness: Witness = {},
  signal?: AbortSignal,
): AsyncGenerator<CaseResult, void> {
  const known = device.kind === 'tape' ? { tracks: device.tracks, ...witness } : witness;
  let failed = false;
  for (const { title, run } of contractCases(device.kind) as readonly ContractCase<AnyDevice>[]) {
    throwIfAborted(signal);
    const start = performance.now();
    let outcome: Pick<CaseResult, 'verdict' | 'reason'>;
    try {
      const reason: string | undefined = failed ? 'an earlier case failed' : await run(device, known);
      outcome = { verdict: reason ? 'skipped' : 'passed', reason };
    } catch (error) {
      failed = true;
      outcome = { verdict: 'failed', reason: error instanceof Error ? error.message : String(error) };
    }
    yield { title, ...outcome, seconds: (performance.now() - start) / 1000 };
  }
}

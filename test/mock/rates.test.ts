import { expect, it } from 'vitest';
import { measureRates } from '../../scripts/bench/rates.js';

// Virtual time: the result does not depend on this machine's speed.
it('keeps each machine at its rated speed, and no faster, over a slow link', async () => {
  for (const { work, share, target } of await measureRates()) {
    expect(share, work).toBeGreaterThanOrEqual(target);
    expect(share, work).toBeLessThanOrEqual(1);
  }
});

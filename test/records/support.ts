import fc from 'fast-check';
import { Random } from '../../src/core/random.js';
import { misfitOf } from '../../src/core/records/blocker.js';
import { planFormat } from '../../src/core/records/plan-format.js';
import { isSpanned, recordCapacity } from '../../src/core/records/record-format.js';

export const ascii = (text: string) => new Uint8Array(Buffer.from(text, 'latin1'));
export const textOf = (bytes: Uint8Array) => Buffer.from(bytes).toString('latin1');

const blockOptions = fc.record(
  {
    sequenceDigit: fc.boolean(),
    bufferOffset: fc.constantFrom(0, 4, 4, 7, 99),
    padTo: fc.constantFrom(1, 6, 16),
  },
  { requiredKeys: [] },
);

/** A format, and random records that it can hold. */
export function formatAndRecords(recfms, withOptions = false) {
  return fc
    .record({
      recfm: fc.constantFrom(...recfms),
      lrecl: fc.integer({ min: 5, max: 90 }),
      preferredBlock: fc.integer({ min: 10, max: 400 }),
      options: withOptions ? blockOptions : fc.constant({}),
      count: fc.nat(25),
      seed: fc.nat(),
    })
    .map(({ recfm, lrecl, preferredBlock, options, count, seed }) => {
      const random = new Random(seed);
      const lengthCheck = options.bufferOffset === 4;
      const choices = { recfm, lrecl: isSpanned(recfm) ? lrecl * 8 : lrecl, ...options, lengthCheck };
      const format = planFormat(choices, { preferredBlock });
      const most = recordCapacity(format);
      const records = Array.from({ length: count }, () =>
        random.bytes(recfm[0] === 'F' ? most : random.below(most + 1)),
      );
      return { format, records: records.filter((record) => misfitOf(record, format) === undefined) };
    });
}

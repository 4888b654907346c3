import { awsTape } from './support/inputs.js';

export const measure = (bench) =>
  bench.atEachSize(
    { work: 'tape extract, FB 80 to text', peer: 'hetget -a -s', least: 2 },
    async (megabytes) => {
      const tape = await awsTape(bench, megabytes);
      const [ours, theirs] = bench.race([
        { command: bench.unitrecord('tape', 'extract', tape, '1', 'ours'), output: 'ours' },
        { command: ['hetget', '-a', '-s', tape, 'theirs', '1'], output: 'theirs' },
      ]);
      bench.agree('ours', 'theirs');
      bench.remove('ours', 'theirs');
      return { ours, theirs };
    },
  );

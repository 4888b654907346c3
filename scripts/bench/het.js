import { awsTape } from './support/inputs.js';

export const measure = (bench) =>
  bench.atEachSize({ work: 'tape copy, AWS to HET', peer: 'hetupd -z', least: 1.5 }, async (megabytes) => {
    const tape = await awsTape(bench, megabytes);
    const [ours, theirs] = bench.race([
      { command: bench.unitrecord('tape', 'copy', tape, 'ours.het'), output: 'ours.het' },
      { command: ['hetupd', '-z', tape, 'theirs.het'], output: 'theirs.het' },
    ]);
    const size = {
      what: "size over hetupd's",
      value: bench.size('ours.het') / bench.size('theirs.het'),
      most: 1.05,
    };
    // Hercules must get the original back from our image.
    bench.run(['hetupd', '-d', 'ours.het', 'back.aws']);
    bench.agree('back.aws', tape);
    bench.remove('ours.het', 'theirs.het', 'back.aws');
    return { ours, theirs, checks: [size] };
  });

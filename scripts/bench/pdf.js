import { appendFileSync } from 'node:fs';

const PAGES = 10_000;

export function measure(bench) {
  for (let page = 1; page <= PAGES; page++) {
    const lines = Array.from({ length: 60 }, (_, line) =>
      `PAGE ${page} LINE ${line + 1} `.padEnd(132, `${page * line} `),
    );
    appendFileSync(bench.path('listing.txt'), `\f${lines.join('\n')}\n`);
  }
  const [ours] = bench.race(
    [{ command: bench.unitrecord('print', 'listing.txt', 'ours.pdf'), output: 'ours.pdf' }],
    1,
  );
  bench.run(['sh', '-c', `pdftotext -f ${PAGES} ours.pdf - | grep -q 'PAGE ${PAGES} LINE 60'`]);
  bench.remove('listing.txt', 'ours.pdf');
  return [
    {
      work: 'print, 10,000 full pages to PDF',
      ours,
      checks: [{ what: 'peak memory, MB', value: ours.peakMB, most: 300 }],
    },
  ];
}

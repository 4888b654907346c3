// EBCDIC card images for the benchmarks: seeded text like a program's source, half of it with sequence numbers.
import { appendFileSync, existsSync } from 'node:fs';
import { openTape } from '../../../dist/src/address/open.js';
import { Random } from '../../../dist/src/core/random.js';
import { writeDatasets } from '../../../dist/src/index.js';
import { byteCode } from '../../../dist/src/systems/index.js';

const WORDS =
  `MOVE TO ADD GIVING IF ELSE PERFORM UNTIL READ WRITE PIC X(30) S9(7)V99 VALUE ZERO SPACES = > 1 05 77
  CUSTOMER-NAME BALANCE-DUE WS-TOTAL MASTER-FILE PRINT-LINE 'Amount' 'overdue' END-OF-JOB. * + ,`.split(
    /\s+/,
  );

/** One megabyte, which then repeats: far more than a compressor's window. */
function cardImages() {
  const random = new Random(80);
  const lines = Array.from({ length: 12_500 }, (_, i) => {
    const words = Array.from({ length: random.below(10) }, () => random.pick(WORDS));
    const text = (' '.repeat(7 + 4 * random.below(3)) + words.join(' ')).slice(0, 72).padEnd(72);
    return text + (i % 1000 < 500 ? String(i * 100).padStart(8, '0') : ' '.repeat(8));
  });
  return byteCode('cp037').encode(lines.join(''));
}

export function ebcdicFile(bench, megabytes) {
  const name = `${megabytes}.ebc`;
  if (existsSync(bench.path(name))) return name;
  const cards = cardImages();
  for (let i = 0; i < megabytes; i++) appendFileSync(bench.path(name), cards);
  return name;
}

/** FB 80 in blocks of 32,000, under IBM labels. */
export async function awsTape(bench, megabytes) {
  const name = `${megabytes}.aws`;
  if (existsSync(bench.path(name))) return name;
  const cards = cardImages();
  function* records() {
    for (let i = 0; i < megabytes; i++)
      for (let at = 0; at < cards.length; at += 80) yield cards.subarray(at, at + 80);
  }
  const drive = await openTape(bench.path(name), { mode: 'write' });
  const format = { recfm: 'FB', lrecl: 80, blksize: 32_000 };
  await writeDatasets([{ name: 'BENCH', format, records: records() }], drive, { labels: 'ibm' });
  await drive.close();
  return name;
}

import { readFileSync } from 'node:fs';

/** The rows of one of the manuals' code tables in test/vectors, keyed by its header. */
export function vectors(name: string): Record<string, string>[] {
  const text = readFileSync(new URL(`../vectors/${name}.tsv`, import.meta.url), 'utf8');
  const [header, ...rows] = text
    .trimEnd()
    .split('\n')
    .map((row) => row.split('\t'));
  return rows.map((row) => Object.fromEntries(header.map((key, i) => [key, row[i]])));
}

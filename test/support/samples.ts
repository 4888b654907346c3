import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, it } from 'vitest';

/** Real tapes, decks and listings. They belong to their publishers, so they are not in this repository. */
const FOLDER =
  process.env.UNITRECORD_SAMPLES ?? fileURLToPath(new URL('../../../shared/samples', import.meta.url));

export const sample = (name: string) => join(FOLDER, name);

/** The rows of MANIFEST.tsv. Call it inside `describeSamples`. */
export function manifest() {
  const [, ...rows] = readFileSync(sample('MANIFEST.tsv'), 'utf8').trimEnd().split('\n');
  return rows.map((row) => {
    const fields = row.split('\t');
    return { file: fields[0], format: fields[7], expected: JSON.parse(fields[8]) };
  });
}

export const factsOf = (file: string) => manifest().find((row) => row.file === file)?.expected;

export function describeSamples(title: string, body: () => void) {
  if (existsSync(sample('MANIFEST.tsv'))) describe(title, body);
  else it(title, ({ skip }) => skip('the sample files are absent; set UNITRECORD_SAMPLES to their folder'));
}

export function sha256(...parts: Uint8Array[]) {
  return parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');
}

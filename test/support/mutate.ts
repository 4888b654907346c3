import { UnitRecordError } from '../../src/core/errors.js';
import { Random } from '../../src/core/random.js';

/** `original` with a few bytes changed, dropped, repeated or cut off. */
export function mutate(original: Uint8Array, random: Random) {
  let bytes = [...original];
  for (let edits = 1 + random.below(4); edits > 0; edits--) {
    const at = random.below(bytes.length);
    const span = 1 + random.below(8);
    const edit = random.below(6);
    if (edit === 0) bytes[at] = random.below(256);
    else if (edit === 1) bytes[at] = random.pick([0x00, 0x0a, 0x39, 0x7f, 0x80, 0xff]);
    else if (edit === 2) bytes[at] = bytes[random.below(bytes.length)] ?? 0;
    else if (edit === 3) bytes.splice(at, span);
    else if (edit === 4) bytes.splice(at, 0, ...bytes.slice(at, at + span));
    else bytes = bytes.slice(0, at);
  }
  return Uint8Array.from(bytes);
}

/** Feeds `parse` seeded mutations of `original`. It may succeed or throw a coded error, and nothing else. */
export async function fuzz(original: Uint8Array | string, parse: (bytes: Uint8Array) => unknown, runs = 300) {
  const bytes = typeof original === 'string' ? new TextEncoder().encode(original) : original;
  await parse(bytes);
  for (let seed = 1; seed <= runs; seed++) {
    try {
      await parse(mutate(bytes, new Random(seed)));
    } catch (error) {
      if (!(error instanceof UnitRecordError))
        throw new Error(`seed ${seed}: an error with no code`, { cause: error });
    }
  }
}

import { NO_BYTES } from '../../../core/bytes.js';
import type { Form } from '../../../core/print/form.js';

export const CARRIAGE_RETURN = 0x0d;
const LINE_FEED = 0x0a;
/** On a serial link, data bit 8 is the paper instruction line. */
export const PAPER_INSTRUCTION = 0x80;

/** A form as one kind of printer holds it. */
export interface Format {
  /** Sent with the paper at the head of form, which becomes the first line of `stops`. */
  readonly load: Uint8Array;
  /** For each line from the head of form, the bytes that skip to it. */
  readonly stops: readonly (readonly number[])[];
  feed(lines: number): Uint8Array;
}

export function lineFeeds(lines: number): Uint8Array {
  return new Uint8Array(lines).fill(LINE_FEED);
}

/** The host counts the lines. */
export const NO_VFU: Format = { load: NO_BYTES, stops: [], feed: lineFeeds };

/** The channels of each line as a mask, from the head of form round to the line before it. */
export function fromHead({ vfu, head }: Form): number[] {
  return [...vfu.subarray(head - 1), ...vfu.subarray(0, head - 1)];
}

/**
 * Skips from line `from` of the format by exactly `distance` lines. A printer's own skip is used only where its
 * table leads to that very line, so nothing that the table had to leave out can misplace the paper.
 */
export function skip({ stops, feed }: Format, from: number, distance: number): Uint8Array {
  const at = (lines: number): readonly number[] => stops[(from + lines) % stops.length] ?? [];
  const passed = new Set(Array.from({ length: distance - 1 }, (_, i) => at(i + 1)).flat());
  const code = distance > 0 ? at(distance).find((stop) => !passed.has(stop)) : undefined;
  return code === undefined ? feed(distance) : Uint8Array.of(code);
}

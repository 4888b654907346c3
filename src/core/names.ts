import { type ErrorCode, UnitRecordError } from './errors.js';

/** The one of `names` that the user meant, in any letter case. `what` is as in "unknown card code". */
export function chooseName<Name extends string>(
  what: string,
  given: string,
  names: readonly Name[],
  code: ErrorCode = 'BAD_USAGE',
): Name {
  const wanted = given.trim().toLowerCase();
  const found = names.find((name) => name.toLowerCase() === wanted);
  if (found === undefined) {
    throw new UnitRecordError(code, `unknown ${what} '${given}'`, {
      next: `Use one of: ${names.join(', ')}.`,
    });
  }
  return found;
}

/** `1 card`, `1,200 cards` */
export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}

/** `card 7`, `cards 7 to 9` */
export function numbered(noun: string, first: number, count: number): string {
  return count === 1 ? `${noun} ${first}` : `${noun}s ${first} to ${first + count - 1}`;
}

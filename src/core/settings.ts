import { UnitRecordError } from './errors.js';
import { chooseName } from './names.js';

/** The query of an address. Each layer takes what it knows; whatever nobody asked for is a typing mistake. */
export class Settings {
  readonly #values: ReadonlyMap<string, string>;
  readonly #known = new Set<string>();

  /** Names are matched in any letter case, and a later value replaces an earlier one. */
  constructor(values: Iterable<readonly [name: string, value: string]> = []) {
    this.#values = new Map(Array.from(values, ([name, value]) => [name.toLowerCase(), value]));
  }

  entries(): Iterable<readonly [name: string, value: string]> {
    return this.#values.entries();
  }

  text(name: string): string | undefined {
    this.#known.add(name);
    return this.#values.get(name);
  }

  number(name: string, least: number, most: number): number | undefined {
    return this.#numeric(name, least, most, 'a number', Number.isFinite);
  }

  integer(name: string, least: number, most: number): number | undefined {
    return this.#numeric(name, least, most, 'a whole number', Number.isInteger);
  }

  choice<Name extends string>(name: string, choices: readonly Name[]): Name | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : chooseName(name, text, choices, 'BAD_ADDRESS');
  }

  flag(name: string): boolean | undefined {
    if (this.text(name) === '') return true;
    const word = this.choice(name, ['yes', 'no', 'on', 'off', 'true', 'false', '1', '0']);
    return word === undefined ? undefined : ['yes', 'on', 'true', '1'].includes(word);
  }

  refuseUnknown(): void {
    const unknown = [...this.#values.keys()].find((name) => !this.#known.has(name));
    if (unknown === undefined) return;
    throw new UnitRecordError('BAD_ADDRESS', `unknown setting '${unknown}'`, {
      next: `This device takes: ${[...this.#known].sort().join(', ') || 'none'}.`,
    });
  }

  #numeric(
    name: string,
    least: number,
    most: number,
    kind: string,
    valid: (n: number) => boolean,
  ): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const value = text.trim() === '' ? Number.NaN : Number(text);
    if (valid(value) && value >= least && value <= most) return value;
    throw new UnitRecordError('BAD_ADDRESS', `the setting ${name}=${text} is not valid`, {
      next: `Give ${kind} from ${least} to ${most}.`,
    });
  }
}

import { trimBlanks } from '../characters.js';
import { UnitRecordError } from '../errors.js';

export const MAX_BELT_POSITIONS = 512;

export interface LoadCodeLayout {
  readonly name: string;
  /** The graphic at each position of the belt, train or drum: one UTF-16 unit each. */
  readonly graphics: string;
  /** The print code of each position. */
  readonly codes: Uint8Array;
  /** The non-printing code. */
  readonly space: number;
}

/** Tells a printer which print code belongs to each position of its belt or drum. */
export class LoadCode implements LoadCodeLayout {
  readonly name: string;
  readonly graphics: string;
  readonly codes: Uint8Array;
  readonly space: number;
  readonly #codeOf = new Map<string, number>();
  readonly #graphicOf = new Map<number, string>();

  constructor({ name, graphics, codes, space }: LoadCodeLayout) {
    if (graphics.length !== codes.length || codes.length > MAX_BELT_POSITIONS) {
      const reason = `load code ${name} has ${codes.length} codes for ${graphics.length} graphics`;
      throw new UnitRecordError('BAD_INPUT', reason, {
        next: `Give one code for each position, ${MAX_BELT_POSITIONS} at most.`,
      });
    }
    this.name = name;
    this.graphics = graphics;
    this.codes = codes;
    this.space = space;
    // Backwards, so that the first position of a code or graphic rules, and the space code above all.
    for (let position = codes.length - 1; position >= 0; position--) {
      if (codes[position] === space) continue;
      this.#codeOf.set(graphics[position], codes[position]);
      this.#graphicOf.set(codes[position], graphics[position]);
    }
    this.#codeOf.set(' ', space);
    this.#graphicOf.set(space, ' ');
  }

  codeOf(graphic: string): number | undefined {
    return this.#codeOf.get(graphic);
  }

  graphicOf(code: number): string | undefined {
    return this.#graphicOf.get(code);
  }

  /** Print codes for `text`. A character that the belt lacks gets the code that `missing` returns, else a space. */
  encode(text: string, missing?: (character: string, column: number) => number | undefined): Uint8Array {
    const codes = new Uint8Array(text.length);
    let column = 0;
    for (const character of text) {
      codes[column++] = this.#codeOf.get(character) ?? missing?.(character, column) ?? this.space;
    }
    return codes.subarray(0, column);
  }

  /** What the hammers leave on the paper: a code with no position strikes nothing. */
  strike(codes: Uint8Array): string {
    let text = '';
    for (const code of codes) text += this.#graphicOf.get(code) ?? ' ';
    return trimBlanks(text);
  }
}

const ASCII_GRAPHICS = Uint8Array.from({ length: 94 }, (_, position) => 0x21 + position);

/** All 94 ASCII graphics, each under its own code. */
export const DEFAULT_LOAD_CODE: LoadCode = new LoadCode({
  name: 'ascii-94',
  graphics: String.fromCharCode(...ASCII_GRAPHICS),
  codes: ASCII_GRAPHICS,
  space: 0x20,
});

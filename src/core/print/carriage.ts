import { UnitRecordError } from '../errors.js';
import { type Form, hasStop } from './form.js';
import type { Slew } from './line.js';

/** Where the paper stands on a form. Immutable, so that a driver can go back to the last confirmed line. */
export class Carriage {
  readonly form: Form;
  readonly page: number;
  readonly line: number;
  /** Nothing has been printed or spaced since the form was mounted. */
  readonly #untouched: boolean;
  /** The present page has ink. */
  readonly #inked: boolean;

  private constructor(form: Form, page: number, line: number, untouched: boolean, inked = false) {
    this.form = form;
    this.page = page;
    this.line = line;
    this.#untouched = untouched;
    this.#inked = inked;
  }

  static atHead(form: Form, page = 1): Carriage {
    return new Carriage(form, page, form.head, true);
  }

  /** At the head of another form, on a new page unless the present one is unused. */
  remounted(form: Form): Carriage {
    return Carriage.atHead(form, this.#inked ? this.page + 1 : this.page);
  }

  /** How many lines the slew moves the paper. Refuses a skip that would run the paper away. */
  distance(slew: Slew): number {
    if ('lines' in slew) {
      if (Number.isInteger(slew.lines) && slew.lines >= 0) return slew.lines;
      throw new UnitRecordError('BAD_INPUT', `the paper cannot move ${slew.lines} lines`, {
        next: 'Give a whole number from 0.',
      });
    }
    const length = this.form.vfu.length;
    for (let lines = this.#untouched ? 0 : 1; lines <= length; lines++) {
      if (hasStop(this.form, ((this.line - 1 + lines) % length) + 1, slew.channel)) return lines;
    }
    const reason = `form ${this.form.name} has no stop in channel ${slew.channel}, so the skip would run the paper away`;
    throw new UnitRecordError('NO_CHANNEL_STOP', reason, {
      next: 'Use a form that has a stop in that channel.',
    });
  }

  /** How many lines away `line` of the form is. As with a skip, the present line is a whole form away. */
  distanceTo(line: number): number {
    const length = this.form.vfu.length;
    return (line - this.line + length) % length || (this.#untouched ? 0 : length);
  }

  moved(slew: Slew): Carriage {
    const lines = this.distance(slew);
    if (lines === 0) return this;
    const length = this.form.vfu.length;
    const index = this.line - 1 + lines;
    const page = this.page + Math.floor(index / length);
    return new Carriage(this.form, page, (index % length) + 1, false, this.#inked && page === this.page);
  }

  /** After ink has been left on the present line. */
  struck(): Carriage {
    return this.#inked ? this : new Carriage(this.form, this.page, this.line, false, true);
  }
}

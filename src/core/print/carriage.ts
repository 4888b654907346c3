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

  private constructor(form: Form, page: number, line: number, untouched: boolean) {
    this.form = form;
    this.page = page;
    this.line = line;
    this.#untouched = untouched;
  }

  static atHead(form: Form, page = 1): Carriage {
    return new Carriage(form, page, form.head, true);
  }

  /** At the head of another form, on a new page unless the present one is unused. */
  remounted(form: Form): Carriage {
    return Carriage.atHead(form, this.#untouched ? this.page : this.page + 1);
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

  moved(slew: Slew): Carriage {
    const lines = this.distance(slew);
    if (lines === 0) return this;
    const length = this.form.vfu.length;
    const index = this.line - 1 + lines;
    return new Carriage(this.form, this.page + Math.floor(index / length), (index % length) + 1, false);
  }

  /** After ink has been left on the present line. */
  struck(): Carriage {
    return this.#untouched ? new Carriage(this.form, this.page, this.line, false) : this;
  }
}

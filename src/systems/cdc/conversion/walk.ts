// Follows a plan along one record.
import { hasCode, type UnitRecordError } from '../../../core/errors.js';
import { fieldError } from './diagnostic.js';
import { BYTE_BITS, type Bytes } from './field.js';
import type { Alternatives, Plan, Selector, SimpleItem } from './plan.js';
import type { Located } from './read-field.js';
import { selects } from './selector.js';

export type Visitor = (item: SimpleItem, source: Located) => void;

export class Walker {
  readonly #plan: Plan;
  readonly #visit: Visitor;
  readonly #byteBits: number;
  #record: Bytes = new Uint8Array(0);
  #position = 0;

  constructor(plan: Plan, visit: Visitor) {
    this.#plan = plan;
    this.#visit = visit;
    this.#byteBits = BYTE_BITS[plan.from.medium];
  }

  /** The byte of the source, from 1, at which the present field begins. */
  get byte(): number {
    return Math.floor(this.#position / this.#byteBits) + 1;
  }

  /** Visits each field up to the end of the plan, the end of the record, a Q or an error, which it gives. */
  walk(record: Bytes): UnitRecordError | undefined {
    this.#record = record;
    this.#position = 0;
    try {
      this.#string(this.#plan.string);
      return undefined;
    } catch (error) {
      if (!hasCode(error, 'BAD_INPUT')) throw error;
      return error.with({ place: { byte: this.byte } });
    }
  }

  /** Each of these is false once the conversion has ended. */
  #string(string: Alternatives): boolean {
    for (const { selector, items } of string) {
      if (selector && this.#looksPastEnd(selector)) return false;
      if (selector && !selects(selector, this.#record, this.#position)) continue;
      for (const item of items) {
        for (let count = 0; count < item.repeat; count++) {
          const goesOn =
            'simple' in item ? this.#simple(item.simple) : 'string' in item && this.#string(item.string);
          if (!goesOn) return false;
        }
      }
      break;
    }
    return true;
  }

  /** At the end of a record, a test of the next byte ends the conversion as a field would. */
  #looksPastEnd({ left }: Selector): boolean {
    return !left.absolute && left.byte === 0 && this.#position >= this.#record.length * this.#byteBits;
  }

  #simple(item: SimpleItem): boolean {
    const { from: field, to } = item;
    const bits = this.#byteBits;
    if (field.kind !== 'bits') this.#position = Math.ceil(this.#position / bits) * bits;
    const at = this.#position;
    const left = this.#record.length * bits - at;
    if (left <= 0 && field.length > 0) return false;
    let { length } = field;
    if (length * field.unit > left) {
      // Section 3: only a string that stays a string may be cut short.
      if (field.kind === 'number' || to.kind === 'number')
        throw fieldError('SOURCE FIELD EXTENDS PAST END OF RECORD');
      length = Math.floor(left / field.unit);
    }
    this.#visit(item, { field, record: this.#record, at, length });
    this.#position += field.length * field.unit;
    return true;
  }
}

import { type Place, UnitRecordError } from '../../../core/errors.js';

/** A field that cannot be converted. `message` is in the words of Table B-1, where it has any. */
export function fieldError(message: string, place?: Place): UnitRecordError {
  return new UnitRecordError('BAD_INPUT', message, { place });
}

export { FORTRAN_BLOCK } from './tape.js';
export { type TapeTranslation, tapeTranslation } from './translate-tape.js';
export {
  compareKeys,
  EDIT_CONTROLS,
  editPatternFor,
  type KeyOptions,
  overpunchedValue,
  pack,
  packedValue,
  packSeparateSign,
  unpack,
  unpackSeparateSign,
} from './decimal.js';

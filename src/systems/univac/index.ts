export { FORTRAN_BLOCK } from './tape.js';
export { type TapeTranslation, tapeTranslation } from './translate-tape.js';

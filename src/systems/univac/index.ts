export { FORTRAN_BLOCK } from './tape.js';

export { fromEscapes, toEscapes } from './code.js';
export { packNineBit, unpackNineBit } from './nine-bit.js';
export { escapes, overstrikes } from './print.js';

// `unitrecord/systems`: each manual's own conventions, one namespace a manual.
export * as barr from './barr/index.js';
export * as cdc from './cdc/index.js';
export * as honeywell from './honeywell/index.js';
export * as multics from './multics/index.js';
export * as univac from './univac/index.js';

export { BYTE_CODE_NAMES, byteCode, textCode } from './byte-codes.js';
export { CARD_CODE_NAMES, cardCode } from './card-codes.js';
export { BELT_NAMES, belt, type ControlName } from './printing.js';

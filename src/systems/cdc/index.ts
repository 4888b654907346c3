export { unwrapBinary, wrapBinary } from './binary-cards.js';
export { type CdcSystem, cdcCardCode, type Installation } from './card-codes.js';

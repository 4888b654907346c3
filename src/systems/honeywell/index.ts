export { type PunchOptions, punchRecord } from './card-punch.js';
export { CardReaderDriver, type CardRecord, type HcrOptions, type ReturnCode } from './card-reader.js';
export { libraryBelt, libraryCardCode, libraryForm, libraryPrintTest } from './catalogue.js';
export { type BinaryMode, fromBinary, fromIntermediate, toBinary, toIntermediate } from './columns.js';
export { punchTable } from './items.js';
export { type Item, type ItemType, Library } from './library.js';
export { runUrinit, type UrinitOutput } from './urinit.js';

export { unwrapBinary, wrapBinary } from './binary-cards.js';
export { type CdcSystem, cdcCardCode, type Installation } from './card-codes.js';
export { Copy8p, type Copy8pOptions, copy8pOptions, parseCopy8p } from './copy8p.js';
export { type FileDefinition, xfile } from './file-string.js';
export { decodeLine, encodeLine, type LineCode } from './lines.js';
export { fromOctal, fromWords, type Memory, toOctal, toWords } from './memory.js';
export { type Collation, xcomp, xmove, xpack, xpand } from './strings.js';
export { READ_STATUS, type ReadResult, XReader } from './xread.js';
export { type WriteResult, XWriter } from './xwrite.js';

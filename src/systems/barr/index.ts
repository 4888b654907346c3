export { receiveLine, sendLine } from './stream.js';
export { type BarrOptions, barrTable } from './tables.js';

// `unitrecord/testing`: the contract suite, for users' own rigs.
export { describeBench, type TestRunner } from './bench.js';
export type { ContractCase, Witness } from './case.js';
export { contractCases } from './contract.js';
export { rippleDeck } from './patterns.js';

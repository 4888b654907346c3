import type { Command } from 'commander';
import type { Run } from './run.js';

export interface CommandModule {
  /** Gives the command its description, arguments, options, example and action. */
  define(command: Command, run: Run): void;
}

export const GROUPS: Readonly<Record<string, string>> = {
  card: 'read, punch, convert and show card decks',
  tape: 'list, image, extract and write tapes',
  cdc: "convert records as CDC's 8-Bit Subroutines do",
  multics: 'pack and unpack nine-bit text',
  barr: 'translate as BARR/RJE does between a PC and a host',
  honeywell: 'read and punch records as a Level 64 does',
  bridge: 'join machines to Hercules or SIMH',
  mock: 'offer simulated machines to other programs',
};

/** Every command, in the order of the help page. */
export const COMMANDS: Readonly<Record<string, () => Promise<CommandModule>>> = {
  demo: () => import('./demo.js'),
  // Cards
  'card read': () => import('./card/read.js'),
  'card punch': () => import('./card/punch.js'),
  'card convert': () => import('./card/convert.js'),
  'card show': () => import('./card/show.js'),
  'card check': () => import('./card/check.js'),
  // Paper
  print: () => import('./print/print.js'),
  'print-test': () => import('./print/test.js'),
  // Tapes as blocks and marks
  'tape copy': () => import('./tape/copy.js'),
  'tape merge': () => import('./tape/merge.js'),
  'tape status': () => import('./tape/status.js'),
  'tape rewind': () => import('./tape/rewind.js'),
  'tape space': () => import('./tape/space.js'),
  'tape unload': () => import('./tape/unload.js'),
  'tape nrzi': () => import('./tape/nrzi.js'),
  // Tapes as files and records
  'tape list': () => import('./tape/list.js'),
  'tape extract': () => import('./tape/extract.js'),
  'tape write': () => import('./tape/write.js'),
  'tape init': () => import('./tape/init.js'),
  'tape dump': () => import('./tape/dump.js'),
  'tape print': () => import('./tape/print.js'),
  // Codes and record conversion
  translate: () => import('./translate.js'),
  'cdc read': () => import('./cdc/read.js'),
  'cdc write': () => import('./cdc/write.js'),
  'cdc copy8p': () => import('./cdc/copy8p.js'),
  'cdc encode': () => import('./cdc/lines.js'),
  'cdc decode': () => import('./cdc/lines.js'),
  'cdc wrap': () => import('./cdc/binary-cards.js'),
  'cdc unwrap': () => import('./cdc/binary-cards.js'),
  'multics pack': () => import('./multics/pack.js'),
  'multics unpack': () => import('./multics/pack.js'),
  'barr send': () => import('./barr/send.js'),
  'barr receive': () => import('./barr/receive.js'),
  // Honeywell
  urinit: () => import('./honeywell/urinit.js'),
  'honeywell read': () => import('./honeywell/read.js'),
  'honeywell punch': () => import('./honeywell/punch.js'),
  // Emulators
  'bridge reader': () => import('./bridge/reader.js'),
  'bridge printer': () => import('./bridge/printer.js'),
  'bridge punch': () => import('./bridge/punch.js'),
  // Simulation
  'mock serve': () => import('./mock-serve.js'),
  // The bench
  devices: () => import('./devices.js'),
  doctor: () => import('./doctor.js'),
  selftest: () => import('./selftest.js'),
  // Firmware
  flash: () => import('./flash.js'),
};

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
  mock: 'offer simulated machines to other programs',
};

/** Every command, in the order of the help page. */
export const COMMANDS: Readonly<Record<string, () => Promise<CommandModule>>> = {
  // Cards
  // Paper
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
  // Codes and record conversion
  translate: () => import('./translate.js'),
  // Honeywell's library
  // Simulation
  'mock serve': () => import('./mock-serve.js'),
  // The bench
  devices: () => import('./devices.js'),
  doctor: () => import('./doctor.js'),
  selftest: () => import('./selftest.js'),
  // Firmware
};

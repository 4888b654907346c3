// `unitrecord`: devices, files and jobs, with all of `unitrecord/core`.
export * from './core/index.js';

// Devices
export { type OpenOptions, openPrinter, openPunch, openReader, openTape } from './address/open.js';
export type { CardPunch } from './devices/card-punch.js';
export type { CardRead, CardReader } from './devices/card-reader.js';
export type {
  Device,
  DeviceKind,
  DeviceStatus,
  FeedOptions,
  MotionOptions,
  ReadOptions,
  Source,
} from './devices/device.js';
export type { LinePrinter } from './devices/line-printer.js';
export type { SpaceResult, TapeDrive } from './devices/tape-drive.js';
export type { JobEvent, JobOptions } from './jobs/job.js';

// Cards

// Paper

// Tapes as blocks and marks

// Tapes as files and records

// Record conversion

// Honeywell's library

// The bench

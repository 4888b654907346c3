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
export { type PunchCardsOptions, punchCards } from './jobs/punch-cards.js';
export { type NumberedCard, type ReadCardsOptions, readCards } from './jobs/read-cards.js';
export { type CompareOptions, compareCards } from './jobs/verify-cards.js';
export { loadByteCode, loadCardCode } from './media/code-table.js';
export {
  createDeck,
  type DeckFormat,
  type DeckReadOptions,
  type DeckSink,
  type DeckSource,
  type DeckWriteOptions,
  openDeck,
} from './media/decks/deck-file.js';
export { type PrintedCard, writeCardPictures } from './media/pictures/card-picture.js';

// Paper
export { datasetListing } from './jobs/print-dataset.js';
export {
  checkListing,
  type PrintOptions,
  type PrintSummary,
  printListing,
  printTest,
} from './jobs/print-listing.js';
export { openPrintFile, type PrintFile, type PrintFileOptions } from './media/print-file.js';

// Tapes as blocks and marks
export { type CopySummary, type CopyTapeOptions, copyTape } from './jobs/copy-tape.js';
export { type MergeOptions, type MergePass, type MergeSummary, mergeTapes } from './jobs/merge-tapes.js';
export { type ReadTapeOptions, readTape } from './jobs/read-tape.js';
export type { TapeTally } from './jobs/tape-tally.js';
export { type WriteTapeOptions, writeTape } from './jobs/write-tape.js';
export {
  type ImageOptions,
  openImage,
  TAPE_FORMATS,
  type TapeFormat,
  type TapeImage,
} from './media/tape/image-file.js';

// Tapes as files and records
export { type FileDatasetOptions, fileDataset } from './jobs/file-dataset.js';
export { type ListOptions, listTape, type TapeListing } from './jobs/list-tape.js';
export { type Dataset, type DatasetOptions, openDataset } from './jobs/read-dataset.js';
export type { DatasetToWrite, VolumeWriteOptions } from './jobs/volume-writer.js';
export { type WrittenVolumes, writeDatasets } from './jobs/write-datasets.js';

// Honeywell's library
export { loadLibrary, saveLibrary } from './media/library-file.js';

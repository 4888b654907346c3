import { UnitRecordError } from '../errors.js';
import { chooseName } from '../names.js';

export const RECFMS = ['F', 'FB', 'FS', 'FBS', 'V', 'VB', 'VS', 'VBS', 'U', 'UB', 'D', 'S'] as const;
export type Recfm = (typeof RECFMS)[number];

/** What a block holds beside its records: UNIVAC UP-7902, 3.3.1.1. The order is digit, offset, records, padding. */
export interface BlockOptions {
  /** Each block opens with a digit that counts 1 to 9, 0, 1 and so on. */
  readonly sequenceDigit?: boolean;
  /** Bytes ahead of the first record, 0 to 99. */
  readonly bufferOffset?: number;
  /** The buffer offset is the block's length in four digits. */
  readonly lengthCheck?: boolean;
  /** Circumflexes fill each block to a multiple of this. In reading, any value has them stripped. */
  readonly padTo?: number;
  /** Circumflexes that end every block, whatever its length. */
  readonly padAlways?: number;
  /** One D or S record a block. */
  readonly unblocked?: boolean;
}

/** How records lie in blocks. In reading, a length of 0 means that it is not known. */
export interface RecordFormat extends BlockOptions {
  readonly recfm: Recfm;
  /** The longest record. For V and D it counts the record's four-byte prefix. */
  readonly lrecl: number;
  /** The longest block, with everything in it. */
  readonly blksize: number;
  /** The first byte of each record is carriage control. */
  readonly control?: 'asa' | 'machine';
}

/** As much of a format as the user has given. `recfm` is spelled as `parseRecfm` takes it. */
export interface FormatChoices extends BlockOptions {
  readonly recfm?: string;
  readonly lrecl?: number;
  readonly blksize?: number;
}

export const CIRCUMFLEX = 0x5e;

const SPELLINGS: Readonly<Record<string, Recfm>> = {
  FSB: 'FBS',
  VSB: 'VBS',
  DB: 'D',
  DS: 'S',
  DBS: 'S',
  SB: 'S',
};

/** `fb`, `VSB`, `VBA`: a last A or M names the carriage control. */
export function parseRecfm(given: string): Pick<RecordFormat, 'recfm' | 'control'> {
  const [, stem, letter] = /^(.+?)([AM]?)$/.exec(given.trim().toUpperCase()) ?? [];
  const known = SPELLINGS[stem] ?? RECFMS.find((name) => name === stem);
  const recfm = known ?? chooseName('record format', given, RECFMS);
  return letter ? { recfm, control: letter === 'A' ? 'asa' : 'machine' } : { recfm };
}

export function controlLetter({ control }: Pick<RecordFormat, 'control'>): string {
  return control === undefined ? '' : control === 'asa' ? 'A' : 'M';
}

export function spellRecfm(format: RecordFormat): string {
  return format.recfm + controlLetter(format);
}

export function familyOf(recfm: Recfm): 'F' | 'V' | 'U' | 'D' | 'S' {
  return recfm[0] as 'F' | 'V' | 'U' | 'D' | 'S';
}

export function isSpanned(recfm: Recfm): boolean {
  return recfm === 'VS' || recfm === 'VBS' || recfm === 'S';
}

/** Whether a block may hold several records. The S of FS means "standard": its blocks are full. */
export function isBlocked({ recfm, unblocked }: Pick<RecordFormat, 'recfm' | 'unblocked'>): boolean {
  return recfm === 'D' || recfm === 'S' ? !unblocked : recfm === 'FS' || recfm.includes('B');
}

/** How many bytes of `lrecl` are the record's prefix. */
export function prefixInLrecl(recfm: Recfm): number {
  return familyOf(recfm) === 'V' || recfm === 'D' ? 4 : 0;
}

/** The most data that one record holds. */
export function recordCapacity({ recfm, lrecl, blksize, ...options }: RecordFormat): number {
  return lrecl === 0 ? roomInBlock(blksize, options) : lrecl - prefixInLrecl(recfm);
}

export function leadOf({ sequenceDigit, bufferOffset = 0 }: BlockOptions): number {
  return (sequenceDigit ? 1 : 0) + bufferOffset;
}

/** The length of a block whose records take `bytes`. */
export function framedLength(bytes: number, options: BlockOptions): number {
  const { padTo = 1, padAlways = 0 } = options;
  return Math.ceil((leadOf(options) + bytes + padAlways) / padTo) * padTo;
}

/** What the block options leave of `blksize` for records. */
export function roomInBlock(blksize: number, options: BlockOptions): number {
  return blksize - (blksize % (options.padTo ?? 1)) - (options.padAlways ?? 0) - leadOf(options);
}

/** `base`, with whatever the user has chosen in its place. */
export function overrideFormat(base: RecordFormat, choices: FormatChoices): RecordFormat {
  const { recfm, lrecl, blksize, sequenceDigit, lengthCheck, padTo, padAlways, unblocked } = choices;
  const bufferOffset = choices.bufferOffset ?? (lengthCheck ? 4 : undefined);
  const given = { lrecl, blksize, sequenceDigit, bufferOffset, lengthCheck, padTo, padAlways, unblocked };
  const format: RecordFormat = {
    ...base,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
    ...(recfm !== undefined && { control: undefined, ...parseRecfm(recfm) }),
  };
  if (format.lengthCheck && format.bufferOffset !== 4) {
    throw new UnitRecordError('BAD_USAGE', 'the length check needs a buffer offset of 4', {
      next: 'Leave out one of the two.',
    });
  }
  return format;
}

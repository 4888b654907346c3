/** A paper motion: a number of lines (0 leaves the paper for an overprint), or a skip to channel 1 to 12. */
export type Slew = { readonly lines: number } | { readonly channel: number };

/** One order to a printer. With no codes, it only moves the paper. */
export interface PrintLine {
  /** A print code for each column from the first. The load code says what each one strikes. */
  readonly codes: Uint8Array;
  readonly slew: Slew;
  /** Whether the paper moves before or after the hammers fire. */
  readonly when: 'before' | 'after';
}

/** One firing of the hammers that left ink. An overprint is a second strike on the same line. */
export interface Strike {
  readonly page: number;
  readonly line: number;
  /** Without trailing blanks. */
  readonly text: string;
}

export const DEFAULT_PRINT_COLUMNS = 132;

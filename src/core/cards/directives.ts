// The `~` lines of a text deck, as SIMH and DtCyber spell them.
import { octal, sameValues } from '../bytes.js';
import { describeCharacter, trimBlanks } from '../characters.js';
import { UnitRecordError } from '../errors.js';
import { blankCard, CARD_COLUMNS, type Card, parsePunches } from './card.js';
import { ANSI_CARD_CODE } from './card-code.js';

/** Column 1 of the cards that end a record, a file and a job. */
export const SEPARATORS = {
  eor: parsePunches('7-8-9'),
  eof: parsePunches('6-7-9'),
  eoi: parsePunches('6-7-8-9'),
} as const;

export type Separator = keyof typeof SEPARATORS;

const RAW = '~raw';
const DIGITS_A_COLUMN = 4;

/** `keypunch` is 26 or 29, for columns 79 and 80. */
export function separatorCard(separator: Separator, keypunch = ''): Card {
  const card = ANSI_CARD_CODE.encode(keypunch.padStart(CARD_COLUMNS));
  card[0] = SEPARATORS[separator];
  return card;
}

const SEPARATOR_LINES = (['eor', 'eof', 'eoi'] as const).map((name) => ({
  name,
  card: separatorCard(name),
}));

function parseRaw(digits: string): Card {
  const refuse = (index: number, reason: string): never => {
    throw new UnitRecordError('BAD_INPUT', reason, {
      place: { column: RAW.length + index + 1 },
      next: 'After ~raw, give four octal digits for each column, for up to 80 columns.',
    });
  };
  const bad = /[^0-7]/u.exec(digits);
  if (bad) refuse(bad.index, `${describeCharacter(bad[0])} is not an octal digit`);
  if (digits.length > CARD_COLUMNS * DIGITS_A_COLUMN) {
    refuse(CARD_COLUMNS * DIGITS_A_COLUMN, 'the ~raw line has more than 80 columns');
  }
  if (digits.length % DIGITS_A_COLUMN !== 0) refuse(digits.length, 'the ~raw line ends within a column');
  const card = blankCard();
  for (let i = 0; i < digits.length; i++) card[i >> 2] = (card[i >> 2] << 3) | (digits.charCodeAt(i) & 7);
  return card;
}

/** The card that a directive stands for. Undefined if the line is ordinary text. */
export function parseDirective(line: string): Card | undefined {
  if (line[0] !== '~') return undefined;
  const text = trimBlanks(line);
  if (text.slice(0, RAW.length).toLowerCase() === RAW) return parseRaw(text.slice(RAW.length));
  const [, word, keypunch] = /^~(eo[rfi])(?: +(26|29))?$/i.exec(text) ?? [];
  const separator = SEPARATOR_LINES.find(({ name }) => name === word?.toLowerCase());
  return separator && separatorCard(separator.name, keypunch);
}

/** `~eor`, `~eof` or `~eoi` if the card is exactly that. */
export function separatorLine(card: Card): string | undefined {
  const separator = SEPARATOR_LINES.find((candidate) => sameValues(candidate.card, card));
  return separator && `~${separator.name}`;
}

/** Any card as a line. Trailing blank columns are left off. */
export function rawLine(card: Card): string {
  const columns = card.subarray(0, card.findLastIndex((column) => column !== 0) + 1);
  return columns.reduce((line, column) => line + octal(column, DIGITS_A_COLUMN), RAW);
}

const FOREIGN_DIRECTIVES: readonly (readonly [pattern: RegExp, meaning: string])[] = [
  [/^~ *$/, "a lone ~ is an end-of-file signal in SIMH's dialect and a 7-8-9 card in DtCyber's"],
  [/^~\*/, "~* starts a comment in DtCyber's dialect"],
  [/^~include\b/i, "~include names another file in DtCyber's dialect"],
  [/^~bin[0-7]* *$/i, "~bin starts a binary card in DtCyber's dialect"],
];

/** What the line means to another program, where to us it is only text. */
export function foreignMeaning(line: string): string | undefined {
  return line[0] === '~' ? FOREIGN_DIRECTIVES.find(([pattern]) => pattern.test(line))?.[1] : undefined;
}

/** Whether this or another program could take the text for a directive. */
export function looksLikeDirective(text: string): boolean {
  return /^~(raw|eo[rfi])/i.test(text) || foreignMeaning(text) !== undefined;
}

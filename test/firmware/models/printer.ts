// A 1,600-line printer at its connector, with the handshake times of Printronix's and NCR's manuals.
// It takes the next line while the paper moves; how its cycle is divided is this model's own.
import type { Board } from '../board.js';

const PRINT_US = 25_000;
const FIRST_LINE_US = 12_500;
const FURTHER_LINE_US = 500;
const DATA = [1, 2, 3, 4, 5, 6, 7, 8].map((bit) => `DATA ${bit}`);

export class PrinterModel {
  readonly strikes: { page: number; line: number; text: string }[] = [];
  /** When each was struck. */
  readonly times: number[] = [];
  /** The printer stops after so many more characters, or lines of paper. */
  readonly stops = { characters: Number.POSITIVE_INFINITY, lines: Number.POSITIVE_INFINITY };
  skips = 0;
  readonly #board: Board;
  readonly #centronics: boolean;
  readonly #hasDavfu: boolean;
  #buffer = '';
  #position = 0;
  #paperStopsAt = 0;
  #table: number[] = [];
  #tableAt = 0;
  #loading: number[] | undefined;
  #wanting = false;
  #stopped = false;

  constructor(board: Board, { centronics = false, davfu = false } = {}) {
    this.#board = board;
    this.#centronics = centronics;
    this.#hasDavfu = davfu;
    const strobe = centronics ? 'CENTRONICS STROBE' : 'STROBE';
    const [setUp, width, hold] = centronics ? [0.5, 1, 0.5] : [0.05, 0.1, 0.05];
    const strobing = () => board.level(strobe) !== centronics;
    let [changedAt, beganAt, endedAt] = [-9, -9, -9];
    board.onChange([...DATA, 'PI'], () => {
      changedAt = board.now;
      board.require(!strobing() && board.now - endedAt >= hold, 'data changed within its hold time');
    });
    board.onChange(strobe, () => {
      if (strobing()) {
        beganAt = board.now;
        board.require(this.#wanting && !this.#stopped, 'a strobe that was not asked for');
        board.require(board.now - changedAt >= setUp, 'too short a set-up time');
        return board.after(centronics ? 0.2 : 0.6, () => this.#want(false));
      }
      endedAt = board.now;
      board.require(!this.#wanting, 'the strobe ended before DEMAND fell');
      board.require(endedAt - beganAt >= width && endedAt - beganAt < 500, 'a strobe of the wrong length');
      const byte = DATA.reduce((bits, name, bit) => bits | (Number(board.level(name)) << bit), 0);
      board.start(this.#take(byte, board.level('PI')));
    });
    board.set('ACK', true);
    this.attend();
  }

  attend() {
    if (this.stops.characters <= 0) this.#buffer = '';
    this.stops.characters = this.stops.lines = Number.POSITIVE_INFINITY;
    this.#stop(false, false);
    this.#want(true);
  }

  #stop(paper: boolean, fault: boolean) {
    this.#stopped = paper || fault;
    const levels = this.#centronics
      ? { SELECT: !this.#stopped, 'PAPER END': paper, FAULT: !this.#stopped }
      : { READY: !this.#stopped, 'ON LINE': !this.#stopped };
    for (const [name, level] of Object.entries(levels)) this.#board.set(name, level);
  }

  #want(wanting: boolean) {
    this.#wanting = wanting;
    this.#board.set(this.#centronics ? 'BUSY' : 'DEMAND', wanting !== this.#centronics);
  }

  /** How many lines the byte moves the paper after printing, or nothing if it prints nothing. */
  #obey(byte: number, instruction: boolean) {
    this.#board.require(this.#hasDavfu || !instruction, 'PI on a printer that has none');
    if (instruction && byte === 0x6f) {
      const bytes = this.#loading;
      this.#board.require(
        bytes.length % 2 === 0 && bytes.length <= 286 && (bytes[0] & 1) === 1,
        'a bad DAVFU load',
      );
      this.#table = Array.from(
        { length: bytes.length / 2 },
        (_, i) => (bytes[2 * i] & 63) | ((bytes[2 * i + 1] & 63) << 6),
      );
      [this.#tableAt, this.#loading] = [this.#position, undefined];
    } else if (instruction && byte >= 0x6c) this.#loading = [];
    else if (this.#loading) this.#loading.push(byte);
    else if (instruction && byte & 0x10) return byte & 15;
    else if (instruction) {
      this.skips++;
      const stop = (lines) =>
        this.#table[(this.#position - this.#tableAt + lines) % this.#table.length] & (1 << byte);
      const lines = this.#table.findIndex((_, i) => stop(i + 1)) + 1;
      this.#board.require(lines > 0, 'a skip that runs the paper away');
      return lines;
    } else if (byte === 10 || byte === 13) return byte === 10 ? 1 : 0;
    else {
      this.#buffer += String.fromCharCode(byte);
      this.stops.characters--;
    }
    return undefined;
  }

  *#take(byte: number, instruction: boolean) {
    const board = this.#board;
    const lines = this.#obey(byte, instruction);
    if (lines !== undefined && this.#buffer.trim() !== '') {
      yield Math.max(0, this.#paperStopsAt - board.now);
      const text = this.#buffer.trimEnd();
      this.strikes.push({ page: Math.floor(this.#position / 66) + 1, line: (this.#position % 66) + 1, text });
      this.times.push(board.now);
      yield PRINT_US;
    }
    if (lines !== undefined) this.#buffer = '';
    if (lines > 0) {
      const moving = this.#paperStopsAt > board.now;
      this.#paperStopsAt =
        (moving ? this.#paperStopsAt + FURTHER_LINE_US : board.now + FIRST_LINE_US) +
        (lines - 1) * FURTHER_LINE_US;
      this.#position += lines;
      this.stops.lines -= lines;
    }
    if (this.stops.lines <= 0 || this.stops.characters <= 0) return this.#stop(this.stops.lines <= 0, true);
    yield 1;
    if (this.#centronics) {
      board.set('ACK', false);
      yield 2.5;
      board.set('ACK', true);
    }
    this.#want(true);
  }
}

// KPgolem's command loop. Of its modes, only binary punches and reads here: ASCII mode has no table.
import { hex } from '../../../core/bytes.js';
import { blankCard, CARD_COLUMNS, type Card } from '../../../core/cards/card.js';
import type { AdapterPort } from '../../adapter.js';
import type { Machine } from '../../machines/machine.js';
import type { Steps } from '../../task.js';
import { Firmware } from '../firmware.js';

const [XON, XOFF] = ['\x11', '\x13'];
const COLUMN_MS = 100;
/** To a host that keeps its own time, an endless prompt would be a flood. */
const PATIENT_PROMPTS = 3;

/** The keypunch itself. Each call returns nothing, and moves nothing, while no card is registered. */
export interface Stations {
  readonly machine: Machine<string>;
  /** Passes a card through the punch station, and gives the columns in which the card before it fails to verify. */
  punch(card: Card, verifying: boolean): readonly number[] | undefined;
  read(): Card | undefined;
}

export interface KeypunchOptions {
  readonly bootMs: number;
  readonly readerCable: boolean;
}

export class KeypunchFirmware extends Firmware {
  readonly #stations: Stations;
  readonly #readerCable: boolean;
  #binary = false;
  #verifying = false;

  constructor(stations: Stations, port: AdapterPort, { bootMs, readerCable }: KeypunchOptions) {
    super(stations.machine, port, bootMs);
    this.#stations = stations;
    this.#readerCable = readerCable;
  }

  protected *main(): Steps {
    this.#binary = this.#verifying = false;
    const cable = this.#readerCable ? 'detected' : 'not attached';
    this.#say(`${XON}Starting Keypunch Interface V2.18beta`, `Reader cable ${cable}`, 'READY');
    let text: string | undefined;
    let [delimited, flushing, held] = [false, false, false];
    for (;;) {
      const character = String.fromCharCode(...(yield* this.bytes(1)));
      // The wrong way round, as in the firmware.
      if (character === XON || character === XOFF) held = character === XON;
      if (text === undefined) {
        if (character === '_') text = '';
        continue;
      }
      if (character === '_' && !delimited) {
        delimited = true;
        continue;
      }
      if (delimited && character !== '_') {
        if (held) continue;
        this.#say(`Received command: ${flushing ? '*FLUSHED*' : text}`);
        if (!flushing) yield* this.#execute(text);
        [text, flushing] = ['', false];
      }
      delimited = false;
      if (flushing) continue;
      text += character;
      flushing = text.length > (this.#binary ? 401 : 81);
      if (flushing) this.#say('Excessive input line length, ignoring this command');
    }
  }

  *#execute(command: string): Steps {
    const [, verb, word] =
      /^(MODE|CODE|VERIFY) (ASCII|BINARY|USERTAB|EBCDIC|BCD|ON|OFF)$/.exec(command) ?? [];
    if (!verb && !/^(IDLE|R|P.*)$/s.test(command)) return this.#say('Invalid command');
    this.#send(XOFF);
    if (verb === 'MODE') this.#binary = word === 'BINARY';
    if (verb === 'VERIFY') this.#verifying = word === 'ON';
    const replies = { MODE: 'Mode is', CODE: 'ASCII input to encode', VERIFY: 'Verify mode is' };
    if (verb) this.#say(`OK ${replies[verb as keyof typeof replies]} ${word}`);
    else if (command === 'IDLE') this.#send('Idle received');
    else yield* command === 'R' ? this.#read() : this.#punch(command.slice(1));
    this.#send(XON);
  }

  *#punch(data: string): Steps {
    const words = data === '' ? [] : this.#binary ? data.split(' ') : [...data];
    const card = blankCard();
    let milliseconds = words.length < CARD_COLUMNS ? 515 + 10 * (CARD_COLUMNS - words.length) : 0;
    for (const [column, word] of words.slice(0, CARD_COLUMNS).entries()) {
      if (/^[0-9a-f]{4}$/.test(word)) card[column] = Number.parseInt(word, 16) & 0xfff;
      else this.#say(`${this.#binary ? 'Improper hex digit' : 'Invalid character'} in column ${column + 1}`);
      const holes = [...card[column].toString(2)].filter((bit) => bit === '1').length;
      milliseconds += holes > 1 ? (holes + 1) * COLUMN_MS + 200 : COLUMN_MS;
    }
    const punch = (): readonly number[] | undefined => this.#stations.punch(card, this.#verifying);
    const mismatches = yield* this.#whenRegistered('Register a card at the punch station', punch);
    yield milliseconds;
    this.#say(...mismatches.map((column) => `WARN Verify error column ${column}`));
    if (this.#verifying) this.#say('Last card verified during punch of this card');
    this.#say('OK Punch operation complete');
  }

  *#read(): Steps {
    const card = yield* this.#whenRegistered('Register card to be read', () => this.#stations.read());
    this.#send('OK Read card:');
    for (const holes of card) {
      yield COLUMN_MS;
      this.#send(this.#binary ? `${hex(holes || 0x1000, 4)} ` : ' ');
    }
    yield 515;
    this.#say(' ');
  }

  *#whenRegistered<Result>(prompt: string, attempt: () => Result | undefined): Steps<Result> {
    for (let prompts = 0; ; prompts++) {
      const result = attempt();
      if (result !== undefined) return result;
      if (this.port.patient && prompts >= PATIENT_PROMPTS) {
        yield () => this.#stations.machine.lamps.ready;
        continue;
      }
      this.#say(prompt);
      yield 1000;
    }
  }

  #say(...lines: readonly string[]): void {
    for (const line of lines) this.#send(`${line}\r\n`);
  }

  #send(text: string): void {
    this.port.send(Buffer.from(text, 'latin1'));
  }
}

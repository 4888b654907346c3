import { Opcode, Result, SlewFlag } from '../../../../firmware-protocol/constants.js';
import {
  LOAD_CODE_BODY,
  LOAD_CODE_POSITION,
  LOAD_VFU_BODY,
  SLEW_BODY,
} from '../../../../firmware-protocol/messages.js';
import { concatBytes, wordsToBytesLE } from '../../../core/bytes.js';
import { UnitRecordError } from '../../../core/errors.js';
import { Carriage } from '../../../core/print/carriage.js';
import { DEFAULT_FORM, type Form } from '../../../core/print/form.js';
import type { PrintLine } from '../../../core/print/line.js';
import { DEFAULT_LOAD_CODE, type LoadCode } from '../../../core/print/load-code.js';
import type { FeedOptions, Source } from '../../device.js';
import type { LinePrinter } from '../../line-printer.js';
import { NativeDevice } from './native-device.js';
import { refusalOf } from './refusal.js';
import type { Command } from './session.js';

const MAX_SLEW_LINES = 0xffff;

function loadCodeCommand({ space, codes, graphics }: LoadCode): Command {
  const positions = Array.from(codes, (code, i) =>
    LOAD_CODE_POSITION.pack({ code, graphic: graphics.charCodeAt(i) }),
  );
  return { opcode: Opcode.LOAD_CODE, body: LOAD_CODE_BODY.pack({ space }, concatBytes(positions)) };
}

function loadVfuCommand({ form, line }: Carriage): Command {
  const { linesPerInch, head, vfu } = form;
  return {
    opcode: Opcode.LOAD_VFU,
    body: LOAD_VFU_BODY.pack({ linesPerInch, head, line }, wordsToBytesLE(vfu)),
  };
}

export class NativePrinter extends NativeDevice implements LinePrinter {
  readonly kind = 'printer';
  #code = DEFAULT_LOAD_CODE;
  /** Where the paper stands after the last confirmed line. */
  #carriage = Carriage.atHead(DEFAULT_FORM);

  get columns(): number {
    return this.identity.width;
  }

  async loadCode(code: LoadCode): Promise<void> {
    await this.order(loadCodeCommand(code));
    this.#code = code;
  }

  async loadForm(form: Form): Promise<void> {
    const carriage = Carriage.atHead(form);
    await this.order(loadVfuCommand(carriage));
    this.#carriage = carriage;
  }

  async print(lines: Source<PrintLine>, { onDone, signal }: FeedOptions<PrintLine> = {}): Promise<void> {
    const outcomes: Carriage[] = [];
    const commandFor = (line: PrintLine): Command => {
      const [command, after] = this.#plan(line, outcomes.at(-1) ?? this.#carriage);
      outcomes.push(after);
      return command;
    };
    for await (const [line, answer] of await this.pipeline(lines, { commandFor, signal })) {
      if (answer.result !== Result.OK) throw refusalOf(answer, this.name);
      [this.#carriage] = outcomes.splice(0, 1);
      onDone?.(line);
    }
  }

  protected override async prepare(): Promise<void> {
    await this.order(loadCodeCommand(this.#code));
    await this.order(loadVfuCommand(this.#carriage));
  }

  #plan({ codes, slew, when }: PrintLine, carriage: Carriage): readonly [command: Command, after: Carriage] {
    const inked = codes.some((code) => (this.#code.graphicOf(code) ?? ' ') !== ' ');
    const start = inked && when === 'after' ? carriage.struck() : carriage;
    const distance = start.distance(slew);
    if (codes.length > this.columns || distance > MAX_SLEW_LINES) {
      const reason = `a line of ${codes.length} columns with a slew of ${distance} lines does not fit this printer`;
      throw new UnitRecordError('BAD_INPUT', reason, {
        place: { file: this.name },
        next: `It takes ${this.columns} columns and ${MAX_SLEW_LINES} lines.`,
      });
    }
    // An adapter's skip always moves, so a skip to where fresh paper already stands is sent as no motion.
    const skips = 'channel' in slew && distance > 0;
    const flags = (when === 'after' ? SlewFlag.AFTER : 0) | (skips ? SlewFlag.CHANNEL : 0);
    const body = SLEW_BODY.pack({ flags, amount: skips ? slew.channel : distance }, codes);
    const end = start.moved(slew);
    return [{ opcode: codes.length > 0 ? Opcode.PRINT : Opcode.SLEW, body }, inked ? end.struck() : end];
  }
}

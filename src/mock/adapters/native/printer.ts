import { Kind, Opcode, Result, SlewFlag } from '../../../../firmware-protocol/constants.js';
import {
  LOAD_CODE_BODY,
  LOAD_CODE_POSITION,
  LOAD_VFU_BODY,
  SLEW_BODY,
} from '../../../../firmware-protocol/messages.js';
import { bytesToWordsLE } from '../../../core/bytes.js';
import { VFU_CHANNELS } from '../../../core/print/form.js';
import type { SimulatedPrinter } from '../../machines/printer.js';
import type { Steps } from '../../task.js';
import { BAD_ARGUMENT, type Controller, DONE, NOT_READY, type Outcome } from './controller.js';

export function printerController(printer: SimulatedPrinter): Controller {
  function loadCode(body: Uint8Array): Outcome {
    const fields = LOAD_CODE_BODY.unpack(body);
    if (fields === undefined) return BAD_ARGUMENT;
    const graphics = new Map([[fields.space, ' ']]);
    for (let at = LOAD_CODE_POSITION.unpack(fields.tail); at; at = LOAD_CODE_POSITION.unpack(at.tail)) {
      if (!graphics.has(at.code)) graphics.set(at.code, String.fromCharCode(at.graphic));
    }
    printer.loadCode(graphics);
    return DONE;
  }

  function loadVfu(body: Uint8Array): Outcome {
    const fields = LOAD_VFU_BODY.unpack(body);
    if (fields === undefined) return BAD_ARGUMENT;
    const { linesPerInch, head, line } = fields;
    const vfu = bytesToWordsLE(fields.tail);
    if ((linesPerInch !== 6 && linesPerInch !== 8) || line < 1 || line > vfu.length) return BAD_ARGUMENT;
    printer.loadForm({ name: 'loaded', linesPerInch, head, vfu }, line);
    return DONE;
  }

  function* print(body: Uint8Array): Steps<Outcome> {
    const fields = SLEW_BODY.unpack(body);
    if (fields === undefined || fields.tail.length > printer.model.columns) return BAD_ARGUMENT;
    const { flags, amount, tail: codes } = fields;
    const skips = (flags & SlewFlag.CHANNEL) !== 0;
    if (skips && (amount < 1 || amount > VFU_CHANNELS)) return BAD_ARGUMENT;
    const outcome = printer.print(
      codes,
      skips ? { channel: amount } : { lines: amount },
      flags & SlewFlag.AFTER ? 'after' : 'before',
    );
    if (outcome === 'not-ready') return NOT_READY;
    if (outcome === 'no-stop') return { result: Result.NO_STOP };
    yield printer.cycleMs;
    return outcome === 'jam' ? { result: Result.JAM } : DONE;
  }

  const { name, columns } = printer.model;
  return {
    identity: { kind: Kind.PRINTER, capabilities: 0, width: columns, maxBlock: 0, name: `simulated ${name}` },
    handlers: {
      [Opcode.LOAD_CODE]: loadCode,
      [Opcode.LOAD_VFU]: loadVfu,
      [Opcode.PRINT]: print,
      [Opcode.SLEW]: print,
    },
    lamps: () => printer.lamps,
  };
}

import { Capability, Opcode, Result } from '../../../../firmware-protocol/constants.js';
import { wordsToBytesLE } from '../../../core/bytes.js';
import { type Card, checkCard } from '../../../core/cards/card.js';
import type { CardPunch } from '../../card-punch.js';
import { conditionError } from '../../conditions.js';
import type { FeedOptions, Source } from '../../device.js';
import { NativeDevice } from './native-device.js';
import { refusalOf } from './refusal.js';
import type { Command } from './session.js';

function punchCommand(card: Card): Command {
  checkCard(card);
  return { opcode: Opcode.PUNCH, body: wordsToBytesLE(card) };
}

export class NativePunch extends NativeDevice implements CardPunch {
  readonly kind = 'punch';

  get checksAfterPunch(): boolean {
    return this.can(Capability.PUNCH_CHECK);
  }

  async punch(cards: Source<Card>, { onDone, signal }: FeedOptions<Card> = {}): Promise<void> {
    for await (const [card, answer] of await this.pipeline(cards, { commandFor: punchCommand, signal })) {
      if (answer.result === Result.DATA_CHECK) throw conditionError('PUNCH_CHECK', this.name, answer.detail);
      if (answer.result !== Result.OK) throw refusalOf(answer, this.name);
      onDone?.(card);
    }
  }
}

// A user's program. install.test.ts compiles it strictly against the installed package, and runs it.
import { ANSI_CARD_CODE, type Card, punchCards, UnitRecordError } from 'unitrecord';
import { CardCode } from 'unitrecord/core';
import { mockPunch } from 'unitrecord/mock';
import { byteCode } from 'unitrecord/systems';
import { rippleDeck } from 'unitrecord/testing';

const deck: Card[] = [ANSI_CARD_CODE.encode('A1'), rippleDeck()[0]];
const { device, cards } = await mockPunch();
await punchCards(deck, device);

let refused: unknown;
try {
  // @ts-expect-error The types must be real ones, not `any`.
  byteCode('no-such-code').translate();
} catch (error) {
  refused = error instanceof UnitRecordError && error.code;
}

console.log(
  JSON.stringify({
    punched: cards.length,
    holes: [...cards[0].subarray(0, 2)],
    ebcdic: [...byteCode('cp037').encode('A1')],
    oneCore: ANSI_CARD_CODE instanceof CardCode,
    refused,
  }),
);

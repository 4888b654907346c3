// The traps that each adapter's own source code shows, with the bytes that it publishes.
import { describe, expect, it } from 'vitest';
import {
  ANSI_CARD_CODE,
  createForm,
  printListing,
  punchCards,
  readCards,
  readTape,
  TAPE_MARK,
  tapeBlock,
  writeTape,
} from '../../src/index.js';
import { mockPrinter, mockPunch, mockReader, mockTape } from '../../src/mock/index.js';
import { belt } from '../../src/systems/index.js';
import { listener } from '../support/cards.js';
import { collect } from '../support/collect.js';

const DECK = ['A', 'SECOND', 'THIRD', 'LAST'].map((text) => ANSI_CARD_CODE.encode(text));

/** Records the bytes that cross the cable from now on. */
function tap(link) {
  const traffic = { sent: Buffer.alloc(0), received: Buffer.alloc(0) };
  const [write, read] = [link.write.bind(link), link.read.bind(link)];
  link.write = (bytes) => {
    traffic.sent = Buffer.concat([traffic.sent, bytes]);
    return write(bytes);
  };
  link.read = async (...rest) => {
    const bytes = await read(...rest);
    traffic.received = Buffer.concat([traffic.received, bytes]);
    return bytes;
  };
  return traffic;
}

describe.each([
  ['cardread', 0x50, '3d0.900.00'],
  ['m600', 0x00, 'ff06ff0fff0f'],
])('%s', (driver, pick, letterA) => {
  it('has the published bytes for an A, and reads the card that empties the hopper', async () => {
    const { device, link } = await mockReader({ driver, cards: DECK });
    const traffic = tap(link);
    expect(await collect(device.read())).toEqual(DECK.map((card) => ({ card })));
    expect(traffic.received.toString('hex')).toMatch(new RegExp(letterA));
    expect(traffic.sent.filter((byte) => byte === pick)).toHaveLength(DECK.length);
  });

  it('never passes off a misread card as good', async () => {
    const { device, machine } = await mockReader({ driver, cards: DECK, operator: 1 });
    machine.inject('read', 1);
    const reads = await collect(readCards(device, listener().options));
    expect(reads.map(({ error }) => error)).toEqual([undefined, 'read check', undefined, undefined]);
  });

  it('does not pick again when the card is lost on the link', async () => {
    const { device, link, machine } = await mockReader({ driver, cards: DECK });
    const write = link.write.bind(link);
    link.write = (bytes) => {
      if (bytes[0] === pick) link.toHost.drop(10);
      return write(bytes);
    };
    await expect(collect(device.read())).rejects.toMatchObject({ inDoubt: 1 });
    expect(machine.fed).toBe(1);
  });
});

describe('kpgolem', () => {
  it('punches in lower-case binary with 1000 for a blank, and never sends XON, XOFF or a line end', async () => {
    const { device, link, cards } = await mockPunch({ driver: 'kpgolem' });
    const traffic = tap(link);
    const card = ANSI_CARD_CODE.encode('a A');
    await punchCards([card], device);
    expect(traffic.sent.toString()).toMatch(/_P0b00 1000 0900[^_]*_IDLE/);
    expect(traffic.sent.filter((byte) => byte < 0x20)).toHaveLength(0);
    expect(cards).toEqual([card]);
  });

  it('believes the warning, not "Last card verified"', async () => {
    const { device, machine } = await mockPunch({ driver: 'kpgolem', verify: true });
    machine.inject('punch', 1);
    await expect(punchCards(DECK, device)).rejects.toMatchObject({ code: 'PUNCH_CHECK', place: { card: 2 } });
  });

  it('punches each card once although the hopper runs out', async () => {
    const { device, cards } = await mockPunch({ driver: 'kpgolem', hopper: 2, operator: 20 });
    await punchCards(DECK, device, listener().options);
    expect(cards).toEqual(DECK);
  });

  it('reads holes that are no character', async () => {
    const laced = new Uint16Array(80).fill(0xabc);
    const { device } = await mockReader({ driver: 'kpgolem', cards: [laced], count: 1 });
    expect(await collect(device.read())).toEqual([{ card: laced }]);
  });
});

describe('pertec-usb', () => {
  it('writes an odd block as an image with no pad byte and no rewind', async () => {
    const { device, link, reel } = await mockTape({ driver: 'pertec-usb' });
    const traffic = tap(link);
    const items = [tapeBlock(Uint8Array.of(0xaa, 0xbb, 0xcc)), TAPE_MARK];
    await writeTape(items, device, { force: true });
    expect(traffic.sent.toString('hex')).toMatch(/100100000001.*03000000aabbcc03000000/);
    expect(reel.items).toEqual(items);
  });

  it('takes the message for a write error, though the stream ends well', async () => {
    const { device, machine } = await mockTape({ driver: 'pertec-usb' });
    machine.inject('write');
    await expect(device.write([tapeBlock(new Uint8Array(80))])).rejects.toMatchObject({
      code: 'WRITE_FAILED',
    });
  });
});

describe.each([64, 32])('st with %i bits', (bits) => {
  it('adds no mark of its own, and reads a block longer than its buffer', async () => {
    const items = [tapeBlock(new Uint8Array(100).fill(1)), tapeBlock(new Uint8Array(3000).fill(2))];
    const writing = await mockTape({ driver: 'st', bits });
    await writeTape(items, writing.device);
    await writing.device.rewind();
    await writing.device.close();
    expect(writing.reel.items).toEqual(items);
    const { device } = await mockTape({ driver: 'st', bits, items, maxblock: 512 });
    expect(await collect(readTape(device))).toEqual(items);
  });
});

it('st loses no last block to a passing error, on a tape with no closing mark', async () => {
  const items = [1, 2, 3].map((byte) => tapeBlock(new Uint8Array(20).fill(byte)));
  const { device, machine } = await mockTape({ driver: 'st', items });
  machine.spoil(2, { reads: 1 });
  expect(await collect(readTape(device))).toEqual(items);
});

describe('printers', () => {
  const form = createForm({ name: 'short', lines: 12, stops: { 1: [1], 3: [4] } });
  const records = ['1A', '3B', '1C'].map((text) => ({ text }));

  it.each([
    [{ driver: 'text' }, /^410d0a0a0a420d(0a){9}430d/],
    [{ driver: 'evfu' }, /1e10(..){2}12(..){8}1f.*410d12420d(10|0c)430d/],
    [{ driver: 'davfu' }, /ec0100(0000){2}0400(0000){8}ef.*410d82420d80430d/],
  ])('%j sends the published codes, and the paper agrees', async (settings, bytes) => {
    const { device, link, strikes } = await mockPrinter({ ...settings, lines: 12 });
    const traffic = tap(link);
    await printListing(records, device, { control: 'asa', form });
    await device.close();
    expect(traffic.sent.toString('hex')).toMatch(bytes);
    expect(strikes.map(({ page, line }) => [page, line])).toEqual([
      [1, 1],
      [1, 4],
      [2, 1],
    ]);
  });

  it.each(['usb', 'serial'])('waits for paper on a %s cable, and loses no line', async (cable) => {
    const { device, machine, strikes } = await mockPrinter({ driver: 'evfu', cable, operator: 30 });
    machine.inject('paper', 5);
    const lines = Array.from({ length: 200 }, (_, i) => ({ text: `LINE ${i} ${'X'.repeat(60)}` }));
    const { options, events } = listener();
    await printListing(lines, device, options);
    await device.clock.sleep(60_000);
    expect(strikes.map(({ text }) => ({ text }))).toEqual(lines);
    expect(events.filter(({ type }) => type === 'attention')).toHaveLength(1);
  });

  it('applies a load code on the host, and refuses graphics that it cannot send', async () => {
    const { device, strikes } = await mockPrinter({ driver: 'text' });
    await expect(printListing([{ text: 'A' }], device, { belt: belt('596-1') })).rejects.toMatchObject({
      code: 'UNSUPPORTED',
    });
    await printListing([{ text: 'A|b' }], device, { belt: belt('ebcdic-64') });
    expect(strikes.map(({ text }) => text)).toEqual(['A\\']);
  });
});

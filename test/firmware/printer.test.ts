import { describe, expect, it } from 'vitest';
import { createForm, printListing } from '../../src/index.js';
import { belt } from '../../src/systems/index.js';
import { describeContract } from '../support/contract.js';
import { PrinterModel } from './models/printer.js';
import { boardFor, connect, watched } from './rig.js';

const watch = watched();

async function printer(settings: Record<string, unknown> = {}) {
  const board = watch(boardFor('printer'));
  const model = new PrinterModel(board, {
    centronics: settings.handshake === 'centronics',
    davfu: settings.vfu === 'davfu',
  });
  // A line counts as done once the printer has taken it.
  const printed = () => {
    board.run(100_000);
    return model.strikes;
  };
  return {
    board,
    model,
    witness: { printed },
    ...(await connect('printer', board, settings)),
  };
}

describe.each([
  {},
  { vfu: 'davfu', columns: 136 },
  { handshake: 'centronics' },
  { handshake: 'centronics', vfu: 'davfu' },
])('with %j', (settings) => {
  describeContract('the printer image', 'printer', () => printer(settings));

  async function printThrough(stops) {
    const { device, model, board } = await printer(settings);
    Object.assign(model.stops, stops);
    const events = [];
    const onEvent = (event) =>
      events.push(event) && event.type === 'attention' && board.after(50_000, () => model.attend());
    await printListing(
      ['1FIRST', '-SECOND', ' THIRD'].map((text) => ({ text })),
      device,
      { control: 'asa', patience: 5000, onEvent },
    );
    await device.clock.sleep(50);
    expect(model.strikes.map(({ line, text }) => line + text)).toEqual(['1FIRST', '4SECOND', '5THIRD']);
    return events.filter(({ type }) => type === 'attention' || type === 'finding');
  }

  it('keeps its place when the paper runs out in mid-slew', async () => {
    expect(await printThrough({ lines: 2 })).toMatchObject([{ message: expect.stringMatching(/paper/) }]);
  });

  it('reports a line in doubt when the printer stops in mid-line', async () => {
    expect(await printThrough({ characters: 8 })).toMatchObject([
      { type: 'attention' },
      { finding: { kind: 'in-doubt' } },
    ]);
  });
});

it("uses the DAVFU's own skips, from a head of form that is not line 1", async () => {
  const { device, model } = await printer({ vfu: 'davfu' });
  const form = createForm({ name: 'test', lines: 66, stops: { 1: [5], 2: [20], 12: [60] } });
  await printListing(
    ['1A', '2B', 'CC', '1D'].map((text) => ({ text })),
    device,
    { control: 'asa', form, eject: false },
  );
  await device.clock.sleep(100);
  expect(model.strikes.map(({ page, line }) => 66 * (page - 1) + line + 4)).toEqual([5, 20, 60, 71]);
  expect(model.skips).toBe(2);
});

it('refuses a graphic that it cannot send, and a setting that it does not have', async () => {
  const { device } = await printer();
  await expect(device.loadCode(belt('596-1').loadCode)).rejects.toMatchObject({ code: 'UNSUPPORTED' });
  await expect(connect('tape', boardFor('pertec'), { ips: 45 })).rejects.toThrow(
    'does not take this value of ips=',
  );
});

// An IBM 029 or 026 keypunch behind KPgolem, always in binary mode: its ASCII mode reads unknown holes as blanks.
import type { Driver } from '../driver.js';
import { timeoutOf } from '../receiver.js';
import { KeypunchPunch } from './punch.js';
import { KeypunchReader } from './reader.js';

const TIMEOUT_S = 10;

export const driver: Driver = {
  baud: 9600,
  flow: 'xonxoff',
  reader: (settings) => {
    const options = {
      timeout: timeoutOf(settings, TIMEOUT_S),
      prime: settings.flag('prime') ?? true,
      cards: settings.integer('count', 1, 1_000_000) ?? Number.POSITIVE_INFINITY,
    };
    return (link, signal) => new KeypunchReader(link, options).connect(true, signal);
  },
  punch: (settings) => {
    const [timeout, verify] = [timeoutOf(settings, TIMEOUT_S), settings.flag('verify') ?? false];
    return (link, signal) => new KeypunchPunch(link, timeout, verify).connect(verify, signal);
  },
};

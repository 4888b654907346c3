import type { Settings } from '../core/settings.js';
import type { AdapterDesign } from '../mock/adapter.js';
import { driverName } from './drivers.js';

/** The simulated adapter that answers each driver. */
const ADAPTERS: Readonly<Record<string, () => Promise<{ readonly design: AdapterDesign }>>> = {
  unitrecord: () => import('../mock/adapters/native/design.js'),
  cardread: () => import('../mock/adapters/cardread/design.js'),
  m600: () => import('../mock/adapters/m600/design.js'),
  text: () => import('../mock/adapters/printers/text.js'),
  evfu: () => import('../mock/adapters/printers/evfu.js'),
  davfu: () => import('../mock/adapters/printers/davfu.js'),
  kpgolem: () => import('../mock/adapters/kpgolem/design.js'),
  'pertec-usb': () => import('../mock/adapters/pertec-usb/design.js'),
  st: () => import('../mock/adapters/st/design.js'),
};

export async function loadAdapter(settings: Settings): Promise<AdapterDesign> {
  return (await ADAPTERS[driverName(settings)]()).design;
}

import type { AdapterDesign } from '../../adapter.js';
import type { Steps } from '../../task.js';
import { printerInterface } from './interface.js';

// biome-ignore lint/correctness/useYield: this printer has no commands to wait for
function* noCommands(): Steps<boolean> {
  return false;
}

export const design: AdapterDesign = {
  baud: 9600,
  printer: (settings) => printerInterface(settings, 'usb', noCommands),
};

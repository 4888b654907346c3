// The print trains of the 580 printer: CDC 8-Bit Subroutines (60495500), Appendices A and F.
// The manual gives each train's graphics but not their order, so they are in the order of their codes.
import { type Belt, beltOfGraphics } from '../../core/print/belt.js';
import { DEFAULT_LOAD_CODE } from '../../core/print/load-code.js';
import { CDC_GRAPHICS, DISPLAY_BLANK, DISPLAY_TO_ASCII } from './display-code.js';

const codes = Uint8Array.from(DISPLAY_TO_ASCII.keys()).filter((code) => code !== DISPLAY_BLANK);
const text = String.fromCharCode(...codes.map((code) => DISPLAY_TO_ASCII[code]));
const DISPLAY_TRAIN = { text, codes, space: DISPLAY_BLANK };

export const CDC_TRAINS: readonly Belt[] = [
  beltOfGraphics({
    ...DISPLAY_TRAIN,
    name: 'cdc-596-1',
    graphics: Array.from(text, (ascii) => CDC_GRAPHICS[ascii] ?? ascii).join(''),
  }),
  beltOfGraphics({ ...DISPLAY_TRAIN, name: 'cdc-596-5', graphics: text }),
  { ...beltOfGraphics({ ...DEFAULT_LOAD_CODE, name: 'cdc-596-6' }), errorMark: '#' },
];

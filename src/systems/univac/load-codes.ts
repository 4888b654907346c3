// The four load codes of the 0768 printer: UNIVAC OS/4 (UP-7902), Table 3-4.
import { ASCII, type ByteCode, EBCDIC } from '../../core/codes/byte-code.js';
import { type Belt, beltOfGraphics } from '../../core/print/belt.js';

const DIGIT_BAND = '.,0123456789*-';
const DRUM_63 = `&ZKJQXVWYPGBUMCDLFHSROANITE.,-0123456789*/+$()='><;:[!^_"]?\\%#@`;
const DRUM_94 = `()'ETAORCISLDPNUHMFYBWVKXJZGQ+=><$[]&_{}${DIGIT_BAND}\`|~\\#@^%"?!qgzjxkvwbyfmhunpdlsicroate/:;${DIGIT_BAND}`;

/** The table's last code, NP, is the non-printing one. */
function loadCode(name: string, code: ByteCode, graphics: string, text = graphics): Belt {
  return beltOfGraphics({ name, graphics, text, codes: code.encode(text), space: code.encode(' ')[0] });
}

/** The smaller drum prints the code of the vertical line as a left slant. */
const TEXT_63 = DRUM_63.replace('\\', '|');

export const UNIVAC_LOAD_CODES: readonly Belt[] = [
  loadCode('univac-ascii-64', ASCII, DRUM_63, TEXT_63),
  loadCode('univac-ebcdic-64', EBCDIC, DRUM_63, TEXT_63),
  loadCode('univac-ascii-109', ASCII, DRUM_94),
  loadCode('univac-ebcdic-109', EBCDIC, DRUM_94),
];

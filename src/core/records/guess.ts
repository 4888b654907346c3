// For tapes whose labels do not say what is on them.
import { ASCII, type ByteCode } from '../codes/byte-code.js';
import { CP037 } from '../codes/code-pages.js';
import { readBlockDescriptor, readDigits } from './prefixes.js';
import { Unblocker } from './unblocker.js';

/** ASCII or EBCDIC, by which makes more letters, digits and blanks of the block. */
export function guessCode(block: Uint8Array): ByteCode {
  const plain = (code: ByteCode): number =>
    code.decode(block.subarray(0, 4096)).replace(/[^A-Za-z0-9 ]/g, '').length;
  return plain(CP037) > plain(ASCII) ? CP037 : ASCII;
}

/** The variable format whose lengths account for every byte of the block, if one does. */
export function guessVariableFormat(block: Uint8Array): 'VB' | 'D' | undefined {
  const described = block.length >= 8 && readBlockDescriptor(block) === block.length;
  const recfm = described ? 'VB' : readDigits(block, 0, 4) >= 4 ? 'D' : undefined;
  if (recfm === undefined) return undefined;
  let faults = 0;
  new Unblocker({ recfm, lrecl: 0, blksize: 0 }, { onFinding: () => faults++ }).add(block);
  return faults === 0 ? recfm : undefined;
}

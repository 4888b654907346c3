#!/usr/bin/env node
import { createRequire } from 'node:module';
import { version } from './version.js';

const words = process.argv.slice(2);
// Answered before the rest is loaded, so that it costs little more than starting Node.
if (words.length === 1 && (words[0] === '--version' || words[0] === '-V')) {
  process.stdout.write(`${version()}\n`);
} else {
  // program.js and all that it imports, as scripts/bundle-cli.js joins them.
  const { main }: typeof import('./program.js') = createRequire(import.meta.url)('../../bundle/program.cjs');
  process.exitCode = await main(words);
}

#!/usr/bin/env node
import { version } from './version.js';

const words = process.argv.slice(2);
// Answered before the rest is loaded, so that it costs little more than starting Node.
if (words.length === 1 && (words[0] === '--version' || words[0] === '-V')) {
  process.stdout.write(`${version()}\n`);
} else {
  const { main } = await import('./program.js');
  process.exitCode = await main(words);
}

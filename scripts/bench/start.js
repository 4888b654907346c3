export function measure(bench) {
  const entrants = [{ command: bench.unitrecord('--version') }, { command: [process.execPath, '-e', '0'] }];
  // Each run is short, so it takes more of them to get a steady median.
  const [ours, theirs] = bench.race(entrants, 5 * bench.runs);
  const checks = [{ what: 'time over that of Node alone', value: ours.seconds / theirs.seconds, most: 2 }];
  return [{ work: '--version', peer: 'node -e 0', ours, theirs, checks }];
}

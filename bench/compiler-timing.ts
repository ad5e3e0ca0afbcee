/** The least time of several runs, which is the one that other work on the machine has disturbed least. */
export function leastSeconds(work: () => unknown, runs: number): number {
  let least = Infinity;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    work();
    least = Math.min(least, performance.now() - start);
  }
  return least / 1000;
}

export const verdict = (value: number, most: number, unit = ''): string =>
  `${value.toFixed(2)}${unit}; at most ${most}${unit}: ${value <= most ? 'yes' : 'NO'}`;

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { verdict } from './compiler-timing.js';
import { buildPeer, peerSeconds, secondSizes } from './gradients/adolc.js';
import { cases } from './gradients/cases.js';
import { type Measurement, MOST_EVALUATIONS } from './gradients/measure.js';

const MOST_SECONDS = 1;
/** The sizes at which ADOL-C is run too. */
const PEER_SIZES = [2, 16, 300];

/** Each objective has a process of its own, so that its first compilation is a cold one. */
function measure(name: string): Measurement[] {
  const program = fileURLToPath(new URL('gradients/measure.ts', import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [...process.execArgv, program, name], { encoding: 'utf8' }));
}

function printRow(label: string, cells: (number | undefined)[]): void {
  const texts = cells.map((cell) => (cell === undefined ? '' : String(Number(cell.toPrecision(3)))).padStart(9));
  console.log(`  ${label.padEnd(26)}${texts.join('')}`);
}

/** Times gradients of the kinds in ADBench and GradBench against their plain functions, and against ADOL-C. */
export default function (): void {
  const folder = mkdtempSync(join(tmpdir(), 'pistou-gradients-'));
  try {
    const peer = buildPeer(folder);
    for (const [name, { size, sizes }] of Object.entries(cases)) {
      const runs = measure(name);
      const plain = runs.map(({ plainSeconds }) => 1e6 * plainSeconds);
      const ratios = runs.map(({ gradientSeconds, plainSeconds }) => gradientSeconds / plainSeconds);
      // This is an upper bound, as the first call also runs its code before V8 has optimised it.
      const firsts = runs.map(({ firstSeconds, gradientSeconds }) => firstSeconds - gradientSeconds);
      console.log(`${name}, by the number of ${size}`);
      console.log(`  ${'size'.padEnd(26)}${sizes.map((n) => String(n).padStart(9)).join('')}`);
      printRow('plain function, µs', plain);
      printRow('gradient, in evaluations', ratios);
      printRow('compilation, s', firsts);
      if (peer && name in secondSizes) {
        const against = ({ n, gradientSeconds }: Measurement): number | undefined =>
          PEER_SIZES.includes(n) ? peerSeconds(peer, folder, name, n) / gradientSeconds : undefined;
        printRow("ADOL-C's time / ours", runs.map(against));
      }
      console.log(`  most evaluations: ${verdict(Math.max(...ratios), MOST_EVALUATIONS)}`);
      console.log(`  slowest compilation: ${verdict(Math.max(...firsts), MOST_SECONDS, ' s')}`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

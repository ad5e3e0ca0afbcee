// Whole processes by the clock, beside one that does nothing.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { leastSeconds, verdict } from './compiler-timing.js';

const main = fileURLToPath(new URL('../dist/src/cli/main.js', import.meta.url));
const seconds = (runs: number, ...args: string[]): number =>
  leastSeconds(() => execFileSync(process.execPath, args, { stdio: 'ignore' }), runs);

export default function (): void {
  console.log(`Node alone: ${seconds(10, '-e', '0').toFixed(2)} s`);
  console.log(`pistou --help: ${verdict(seconds(10, main, '--help'), 0.2, ' s')}`);
  console.log(`pistou run solid: ${verdict(seconds(3, main, 'run', 'solid'), 3, ' s')}`);
  console.log(`pistou run beam-helix: ${verdict(seconds(3, main, 'run', 'beam-helix'), 3, ' s')}`);
}

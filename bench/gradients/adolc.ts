// ADOL-C (Walther and Griewank 2012) on two of the objectives, as a peer.
import { execFileSync, spawnSync } from 'node:child_process';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { grad } from '../../transforms/derivatives.js';
import { cases, COMPONENTS } from './cases.js';
import { numbersOf, type Objective } from './measure.js';
import { ODE_STEPS } from './objectives.js';

/** The objectives that adolc.cpp has, each with the size that it takes besides n. */
export const secondSizes: Record<string, number> = { mixture: COMPONENTS, ode: ODE_STEPS };

/** Compiles the peer into a folder. It returns the program, or says why there is none. */
export function buildPeer(folder: string): string | undefined {
  const probe = spawnSync('g++', ['-E', '-x', 'c++', '-o', devNull, '-'], { input: '#include <adolc/adolc.h>' });
  if (probe.status !== 0) {
    console.log('ADOL-C is skipped: apt-get install g++ libadolc-dev');
    return undefined;
  }
  const program = join(folder, 'adolc');
  const source = fileURLToPath(new URL('adolc.cpp', import.meta.url));
  execFileSync('g++', ['-O3', '-march=native', source, '-ladolc', '-o', program]);
  return program;
}

/** The seconds that ADOL-C takes for a gradient, which must equal ours. */
export function peerSeconds(program: string, folder: string, name: string, n: number): number {
  const args = cases[name].argumentsFor(n);
  const [x, data] = args.map(numbersOf);
  const input = [name, n, secondSizes[name], x.length, data.length, ...x, ...data].join(' ');
  const output = execFileSync(program, { input, cwd: folder, encoding: 'utf8', maxBuffer: Infinity });
  const { seconds, gradient } = JSON.parse(output) as { seconds: number; gradient: number[] };
  const ours = numbersOf(grad(cases[name].f as Objective)(...args));
  const scale = ours.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  if (!ours.every((entry, k) => Math.abs(entry - gradient[k]) <= 1e-11 * scale))
    throw new Error(`The gradient of ${name} at ${n} differs from that of ADOL-C.`);
  return seconds;
}

import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { neoHooke } from '../laws/elastic/neo-hooke.js';
import { grad, hessian } from '../transforms/derivatives.js';
import { batch } from '../transforms/emit/wasm/batch.js';
import { traceNumbers } from '../transforms/frontend/trace.js';
import { finish } from '../transforms/ir/finish.js';
import { leastSeconds, verdict } from './compiler-timing.js';

/** Few enough points to stay in the first-level cache, as those of an element do. */
const POINTS = 32;
// Many short rounds, so that all the programs meet the machine at its quietest.
const SWEEPS = 100;
const RUNS = 40;
const ROUNDS = 40;

interface Peer {
  name: string;
  compiler: string;
  flags: string[];
  needs: string;
  /** The target for our time over its time. */
  most?: number;
}

const vectorised = (lanes: number): Omit<Peer, 'name'> => ({
  compiler: 'gcc',
  flags: ['-x', 'c', `-DLANES=${lanes}`, '-lmvec'],
  needs: 'gcc, on x86-64 with AVX2',
});

const peers: Peer[] = [
  { name: 'scalar C', compiler: 'gcc', flags: ['-x', 'c'], needs: 'gcc' },
  { name: 'C on two lanes, as ours', ...vectorised(2), most: 1.15 },
  { name: 'C on four lanes', ...vectorised(4) },
  {
    name: 'Ceres Jet',
    compiler: 'g++',
    flags: ['-DCERES', '-DNDEBUG', '-I/usr/include/eigen3'],
    needs: 'g++ and libceres-dev',
    most: 0.5,
  },
];

/** The path of the peer's program, if it can be built. */
function build({ name, compiler, flags, needs }: Peer, program: string): string | undefined {
  const source = fileURLToPath(new URL('peers/neo-hooke.cpp', import.meta.url));
  const libraries = flags.filter((flag) => flag.startsWith('-l'));
  const options = flags.filter((flag) => !libraries.includes(flag));
  const built = spawnSync(compiler, ['-O3', '-march=native', ...options, source, '-o', program, ...libraries, '-lm']);
  if (built.status === 0) return program;
  console.log(`${name}: skipped, as it needs Debian's ${needs}`);
  return undefined;
}

function stressAndTangent(x: number[]): unknown {
  const F = [x.slice(0, 3), x.slice(3, 6), x.slice(6, 9)];
  const p = { mu: x[9], lambda: x[10] };
  return [grad(neoHooke.energy)(F, p), hessian(neoHooke.energy)(F, p)];
}

/** Times the library's neo-Hookean law, differentiated from its energy, against its peers in turns. */
export function kernelBenchmark(): void {
  const inputs = Array.from({ length: POINTS }, (_, k) => [
    ...Array.from({ length: 9 }, (_, a) => Number(a % 4 === 0) + 0.2 * Math.sin(k + a * a)),
    1 + k / POINTS,
    10,
  ]);
  const kernel = batch(finish(traceNumbers(stressAndTangent, 11, 0).fn), POINTS);
  inputs.forEach((x, k) => kernel.set(k, x));
  const sweep = (): void => {
    for (let k = 0; k < SWEEPS; k++) kernel.run();
  };
  const folder = mkdtempSync(join(tmpdir(), 'pistou-bench-'));
  try {
    const rivals = peers.flatMap((peer, k) => {
      const program = build(peer, join(folder, String(k)));
      return program ? [{ ...peer, program, least: Infinity }] : [];
    });
    let ours = Infinity;
    for (let round = 0; round < ROUNDS; round++) {
      ours = Math.min(ours, (1e9 * leastSeconds(sweep, RUNS)) / SWEEPS / POINTS);
      const expected = inputs.flatMap((_, k) => kernel.get(k));
      for (const rival of rivals) {
        const settings = [POINTS, SWEEPS, RUNS].map(String);
        const printed = execFileSync(rival.program, settings, { input: inputs.flat().join(' ') });
        const [time, ...results] = printed.toString().trim().split('\n').map(Number);
        rival.least = Math.min(rival.least, time);
        if (!expected.every((x, k) => Math.abs(x - results[k]) < 1e-11))
          throw new Error(`The results of ${rival.name} differ from ours.`);
      }
    }
    for (const { name, least, most } of rivals) {
      const ratio = most ? verdict(ours / least, most) : (ours / least).toFixed(2);
      const times = `${ours.toFixed(1)} ns a point against ${least.toFixed(1)}`;
      console.log(`neo-Hookean stress and tangent / ${name}: ${ratio} (${times})`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

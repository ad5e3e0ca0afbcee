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
const SWEEPS = 200;
const RUNS = 100;
const ROUNDS = 8;

const peers = [
  { name: 'hand-written C', compiler: 'gcc', flags: ['-x', 'c'], needs: 'gcc', most: 1.25 },
  {
    name: 'Ceres Jet',
    compiler: 'g++',
    flags: ['-DCERES', '-DNDEBUG', '-I/usr/include/eigen3'],
    needs: 'g++ and libceres-dev',
    most: 0.5,
  },
];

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
  const source = fileURLToPath(new URL('peers/neo-hooke.cpp', import.meta.url));
  try {
    for (const { name, compiler, flags, needs, most } of peers) {
      const program = join(folder, compiler);
      if (spawnSync(compiler, ['-O3', '-march=native', ...flags, source, '-o', program, '-lm']).status !== 0) {
        console.log(`${name}: skipped, as it needs Debian's ${needs}`);
        continue;
      }
      let ours = Infinity;
      let theirs = Infinity;
      for (let round = 0; round < ROUNDS; round++) {
        ours = Math.min(ours, (1e9 * leastSeconds(sweep, RUNS)) / SWEEPS / POINTS);
        const printed = execFileSync(program, [POINTS, SWEEPS, RUNS].map(String), { input: inputs.flat().join(' ') });
        const [time, ...results] = printed.toString().trim().split('\n').map(Number);
        theirs = Math.min(theirs, time);
        if (!inputs.flatMap((_, k) => kernel.get(k)).every((x, k) => Math.abs(x - results[k]) < 1e-11))
          throw new Error(`The results of ${name} differ from ours.`);
      }
      const times = `${ours.toFixed(1)} ns a point against ${theirs.toFixed(1)}`;
      console.log(`neo-Hookean stress and tangent / ${name}: ${verdict(ours / theirs, most)} (${times})`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

// Times the built package's assembly of the twisted block: generated-block.ts n degree [hand] [threads]
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { multiply } from '../../src/linalg/sparse.js';
import { axpy, dot, maxNorm, norm } from '../../src/linalg/vectors.js';
import { handDerived } from './hand-derived.js';
import { dist, type Figures } from './programs.js';

const built = (path: string) => import(pathToFileURL(join(dist, path)).href);
const { add, identity }: typeof import('pistou') = await built('src/index.js');
const { boxMesh, lagrange, problem }: typeof import('pistou/fem') = await built('src/fem.js');
const { neoHooke }: typeof import('pistou/laws') = await built('laws/index.js');
const { setThreads }: typeof import('../../src/linalg/threads.js') = await built('src/linalg/threads.js');

const [n, degree] = process.argv.slice(2, 4).map(Number);
const parameters = { mu: 1, lambda: 10 };

const energy = ({ u }: { u: { grad: number[][] } }, at: { parameters: typeof parameters }): number =>
  neoHooke.energy(add(identity(3), u.grad), at.parameters);

/** Each cross-section turns by x radians. */
function twist([x, y, z]: number[]): number[] {
  const c = Math.cos(x) - 1;
  const s = Math.sin(x);
  return [0, c * (y - 0.5) - s * (z - 0.5), s * (y - 0.5) + c * (z - 0.5)];
}

function setUp(divisions: number) {
  const space = lagrange(boxMesh({ divisions, degree }));
  const block = problem({ fields: { u: { space, components: 3, initial: twist } }, parameters, terms: [{ energy }] });
  return { space, block, ...block.tangent(block.start) };
}

const cpuSeconds = ({ user, system } = process.cpuUsage()): number => (user + system) / 1e6;
const wallSeconds = (): number => performance.now() / 1000;

/** The least time of each. They take turns, so that a disturbance meets all alike. */
function leastTimes(clock: () => number, runs: number, ...works: (() => unknown)[]): number[] {
  const least = works.map(() => Infinity);
  for (let run = 0; run < runs; run++)
    works.forEach((work, k) => {
      const start = clock();
      work();
      least[k] = Math.min(least[k], clock() - start);
    });
  return least;
}

function residentBytes(): number {
  for (let pass = 0; pass < 3; pass++) globalThis.gc!();
  return process.memoryUsage.rss();
}

setThreads(1);
// Compiling belongs to no size.
setUp(2);
const before = residentBytes();
const started = cpuSeconds();
const { space, block, matrix, residual } = setUp(n);
const { u } = block.start.fields;
const figures: Figures = {
  unknowns: block.size,
  setUpSeconds: cpuSeconds() - started,
  bytes: residentBytes() - before,
  frobenius: norm(matrix.values),
  work: dot(u, multiply(matrix, u)),
};

const works: (() => unknown)[] = [() => block.tangent(block.start)];
if (process.argv.includes('hand')) {
  const [{ sides, weights }] = space.domain.region(undefined, 2 * degree).blocks;
  const { coefficients: coordinates } = space.domain.geometry;
  const table = space.tabulate(sides[0], 1);
  const assemble = handDerived({ table, weights: weights!, coordinates, pattern: matrix.pattern, ...parameters });
  const { K, r } = assemble(u);
  const misfit = (ours: Float64Array, theirs: Float64Array): number => maxNorm(axpy(-1, ours, theirs)) / maxNorm(ours);
  figures.handMisfit = Math.max(misfit(matrix.values, K), misfit(residual, r));
  works.push(() => assemble(u));
}
const [seconds, handSeconds] = leastTimes(cpuSeconds, n > 30 ? 10 : 20, ...works);
Object.assign(figures, { seconds, handSeconds });

function wallTimeOn(threads: number): number {
  setThreads(threads);
  return leastTimes(wallSeconds, 30, works[0])[0];
}
if (process.argv.includes('threads')) {
  figures.oneThread = wallTimeOn(1);
  figures.twoThreads = wallTimeOn(2);
}
console.log(JSON.stringify(figures));

import cavity from '../examples/flow/cavity.js';
import oldroydCylinder from '../examples/flow/oldroyd-cylinder.js';
import { newtonian, oldroydB } from '../laws/index.js';
import { type Host, lagrange, mapMesh, rectangleMesh } from '../src/fem.js';
import { multiply } from '../src/linalg/sparse.js';
import { setThreads, threadCount } from '../src/linalg/threads.js';
import { maxNorm } from '../src/linalg/vectors.js';
import { flow, type FlowOptions } from '../src/physics.js';
import { leastSeconds, verdict } from './compiler-timing.js';
import { DIRECTIONS, elementMethods } from './flow-element.js';
import { handAssembly } from './flow-hand.js';

const ROUNDS = 40;
const wavy = (size: number, height: number): Float64Array =>
  Float64Array.from({ length: size }, (_, k) => height * Math.sin(k * k));

/** A flow on curved triangles, in a state without zeros. */
function sample(divisions: number, pressureDegree: number, options: Pick<FlowOptions, 'fluid' | 'density' | 'form'>) {
  const square = rectangleMesh({ divisions, cell: 'tri', degree: 2 });
  const mesh = mapMesh(square, ([x, y]) => [x + 0.1 * y * y, y + 0.1 * Math.sin(3 * x)]);
  const velocity = lagrange(mesh);
  const pressure = lagrange(mesh, pressureDegree);
  const { problem } = flow({ velocity, pressure, boundaries: [{ on: 'bottom' }], ...options });
  return { problem, state: problem.update(problem.start, wavy(problem.size, 0.4)), elements: 2 * divisions ** 2 };
}

function requireSame(name: string, found: Float64Array, wanted: Float64Array, tolerance: number): void {
  if (!(maxNorm(found.map((x, k) => x - wanted[k])) <= tolerance * maxNorm(wanted)))
    throw new Error(`The results of ${name} differ from those of the pointwise path.`);
}

/** The least time of each, taken in turns. */
function inTurns(works: (() => unknown)[]): number[] {
  const rounds = Array.from({ length: ROUNDS }, () => works.map((work) => leastSeconds(work, 2)));
  return works.map((_, k) => Math.min(...rounds.map((times) => times[k])));
}

/** Table 1 of Zwicke et al. (2016), where a Jacobian costs 1 + αp residuals. */
function costTable(): void {
  const [small, large] = [4, 16].map((divisions) => sample(divisions, 2, { fluid: oldroydB }));
  const { residual, methods } = elementMethods(small.problem, small.state);
  const x = wavy(small.problem.size, 1).reverse();
  const wanted = multiply(small.problem.tangent(small.state).matrix, x);
  for (const [name, { times }] of Object.entries(methods))
    requireSame(name, times(x), wanted, name === 'finite differences' ? 1e-5 : 1e-11);

  const { problem, state } = large;
  const [ourResidual, ours, theirResidual, ...theirs] = inTurns([
    () => problem.residual(state),
    () => problem.tangent(state),
    residual,
    ...Object.values(methods).map(({ run }) => run),
  ]).map((seconds, k) => (1e6 * seconds) / (k < 2 ? large : small).elements);
  const alpha = (jacobian: number, once: number): number => (jacobian / once - 1) / DIRECTIONS;
  console.log(
    `Oldroyd-B, µs an element. Residual: ${ourResidual.toFixed(1)} pointwise, ${theirResidual.toFixed(1)} by element`,
  );
  Object.keys(methods).forEach((name, k) =>
    console.log(`  ${name}: ${theirs[k].toFixed(1)}, α = ${alpha(theirs[k], theirResidual).toFixed(2)}`),
  );
  console.log(`  pointwise, into the sparse matrix: ${ours.toFixed(1)}, α = ${verdict(alpha(ours, ourResidual), 0.4)}`);
}

function againstHand(): void {
  const { problem, state } = sample(32, 1, { fluid: newtonian, density: 50, form: 'laplace' });
  const hand = handAssembly(problem, state);
  const found = hand();
  const { residual, matrix } = problem.tangent(state);
  requireSame('the hand-written residual', found.residual, residual, 1e-12);
  requireSame('the hand-derived Jacobian', found.values, matrix.values, 1e-12);
  const [ours, theirs] = inTurns([() => problem.tangent(state), hand]);
  console.log(`Navier–Stokes assembly / hand-derived JavaScript: ${verdict(ours / theirs, 1)}`);
}

async function examples(): Promise<void> {
  const ignore = (): void => {};
  const host: Host = { extra: {}, law: async () => oldroydB, show: ignore, curve: ignore, table: ignore, warn: ignore };
  for (const [name, study, most] of [
    ['cavity', cavity, 10],
    ['oldroyd-cylinder', oldroydCylinder, 30],
  ] as const) {
    const before = process.cpuUsage();
    await study.run(study.parameters, host);
    const { user, system } = process.cpuUsage(before);
    console.log(`${name}, processor time: ${verdict((user + system) / 1e6, most, ' s')}`);
  }
}

export default async function (): Promise<void> {
  const threads = threadCount();
  setThreads(1);
  try {
    costTable();
    againstHand();
    await examples();
  } finally {
    setThreads(threads);
  }
}

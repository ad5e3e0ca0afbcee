import { randomVector } from '../src/linalg/random.js';
import { directSolver, embeddedSolver, iterativeSolver, type LinearSolver } from '../src/linalg/solver.js';
import { entryRows, type SparseMatrix } from '../src/linalg/sparse.js';
import { setThreads, threadCount } from '../src/linalg/threads.js';
import { clamped, grid, relativeResidual } from '../test/linalg/matrices.js';

/** Seconds in the solver for a sequence of matrices, each solution checked. */
function seconds(solver: LinearSolver, count: number, matrix: (k: number) => SparseMatrix): number {
  let total = 0;
  for (let k = 0; k < count; k++) {
    const A = matrix(k);
    const b = randomVector(A.pattern.rows);
    const start = performance.now();
    solver.prepare(A);
    const x = solver.solve(b, { tolerance: 1e-8 });
    total += performance.now() - start;
    if (!(relativeResidual(A, x, b) <= 1e-8)) throw new Error('A solution is wrong.');
  }
  return total / 1000;
}

/** Like the tangents of load steps with four Newton iterations each: springs in x stiffen the body unevenly. */
function tangents(K: SparseMatrix): (k: number) => SparseMatrix {
  const { rows, indices } = K.pattern;
  const rowOf = entryRows(K.pattern);
  return (k) => {
    const load = Math.floor(k / 4) + 1 - 0.1 ** (k % 4);
    const added = new Float64Array(rows);
    const values = K.values.map((value, q) => {
      const spring = Math.abs(indices[q] - rowOf[q]) === 3 ? (0.1 * load * (indices[q] + rowOf[q])) / rows : 0;
      added[rowOf[q]] += spring;
      return value - spring;
    });
    return { ...K, values: values.map((value, q) => (indices[q] === rowOf[q] ? value + added[rowOf[q]] : value)) };
  };
}

export default async function (): Promise<void> {
  const threads = threadCount();
  const block = clamped([20, 20, 19]);
  const show = (label: string, time: number): void => console.log(`  ${label.padEnd(52)}${time.toPrecision(3)} s`);
  const cases = {
    'Small grid': grid(10),
    'Plane diffusion': grid(316),
    'Plane convection': grid(316, 5),
    'Elastic block': block,
  };
  setThreads(1);
  for (const [name, A] of Object.entries(cases)) {
    console.log(`${name}, ${A.pattern.rows} unknowns, one thread`);
    const solver = directSolver();
    const repeats = A.pattern.rows < 1000 ? 2000 : 2;
    show(
      'analyse, factorise and solve',
      seconds(solver, 1, () => A),
    );
    show('factorise again and solve', seconds(solver, repeats, () => A) / repeats);
  }
  show(
    'solve by CG',
    seconds(iterativeSolver(), 1, () => block),
  );
  const embedded = embeddedSolver();
  const reusing = seconds(embedded, 20, tangents(block));
  const { factorisations, iterations } = embedded.counts;
  show(`20 tangents: ${factorisations} factorisations, ${iterations} iterations`, reusing);
  setThreads(threads);
  show(`factorise again and solve, ${threads} threads`, seconds(directSolver(), 4, () => block) / 4);
}

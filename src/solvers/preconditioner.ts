// Parts of a problem's Jacobian, as preconditioners of a fixed-point iteration.
import { SolveError } from '../../transforms/errors.js';
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';
import { embeddedSolver, SingularMatrixError } from '../linalg/solver.js';
import { diagonal, entryRows, fromTriplets, sequence, type SparseMatrix } from '../linalg/sparse.js';
import { maxNorm } from '../linalg/vectors.js';

export const preconditioners = ['identity', 'diagonal', 'block', 'full'] as const;
/** A multiple of the identity; the diagonal; what couples each component of each field to itself; or everything. */
export type Preconditioner = (typeof preconditioners)[number];

interface Prepared {
  /** Both over all coefficients. */
  residual: Float64Array;
  matrix: SparseMatrix;
  /** M⁻¹ r, over the free unknowns. */
  invert(free: Float64Array): Float64Array;
}

/** Takes from matrices of one pattern the entries whose row and column have the same label. */
function blocksOf(K: SparseMatrix, labels: Int32Array): (values: Float64Array) => SparseMatrix {
  const { indices, rows } = K.pattern;
  const rowOf = entryRows(K.pattern);
  const kept = sequence(indices.length).filter((k) => labels[rowOf[k]] === labels[indices[k]]);
  const [i, j] = [rowOf, indices].map((all) => kept.map((k) => all[k]));
  const blocks = fromTriplets(rows, rows, i, j, kept, K.symmetric);
  return (values) => ({ ...blocks, values: blocks.values.map((k) => values[k]) });
}

/** Returns the function that builds the preconditioner at a state. */
export function preconditioning<P extends object>(
  problem: Problem<unknown, P>,
  kind: Preconditioner,
): (state: State<P>) => Prepared {
  const { reduction, spans } = problem;
  const solver = embeddedSolver();
  const singular = (row: number) =>
    new SolveError(`The ${kind} preconditioner is singular in ${problem.describe(reduction.leading[row])}.`);
  const labels = reduction.leading.map((unknown) => {
    const { start, components } = spans.findLast((span) => span.start <= unknown)!;
    return start + ((unknown - start) % components);
  });
  let blocks: ReturnType<typeof blocksOf> | undefined;

  function inverseOf(K: SparseMatrix): Prepared['invert'] {
    if (!reduction.size) return (free) => free;
    if (kind === 'identity' || kind === 'diagonal') {
      const d = diagonal(K);
      if (kind === 'identity') d.fill(maxNorm(d) * Math.sign(d.reduce((sum, x) => sum + x)));
      if (d.includes(0)) throw singular(d.indexOf(0));
      return (free) => free.map((r, k) => r / d[k]);
    }
    if (kind === 'block') blocks ??= blocksOf(K, labels);
    try {
      solver.prepare(blocks ? blocks(K.values) : K);
    } catch (error) {
      throw error instanceof SingularMatrixError ? singular(error.index) : error;
    }
    return (free) => solver.solve(free, { tolerance: 1e-8 });
  }

  return (state) => {
    const { residual, matrix } = problem.tangent(state);
    return { residual, matrix, invert: inverseOf(reduction.matrix(matrix)) };
  };
}

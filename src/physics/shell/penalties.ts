// The trace constants of Nitsche's method, from eigenproblems (Benzaken et al. 2021, Remark 14).
import { SolveError } from '../../../transforms/errors.js';
import type { Problem } from '../../assembly/problem.js';
import { pointAt } from '../../geometry/spline/evaluate.js';
import { combinations, gridIndices } from '../../geometry/grid.js';
import { extent } from '../../geometry/points.js';
import { lanczosRun, type RitzPair } from '../../linalg/lanczos.js';
import { randomStream } from '../../linalg/random.js';
import { directSolver } from '../../linalg/solver.js';
import { diagonal, entryRows, type SparseMatrix } from '../../linalg/sparse.js';
import { maxNorm } from '../../linalg/vectors.js';
import type { SplineDomain } from '../../spaces/spline/types.js';
import type { Section } from './energy.js';
import type { ShellParameters } from './options.js';

/** ζ |ℂ| and ζ³ |ℂ| (their Remark 8). */
export function moduli({ thickness, young, poisson }: Section): { membrane: number; bending: number } {
  const size = (young * Math.sqrt(3 * poisson ** 2 - 2 * poisson + 3)) / (1 - poisson ** 2);
  return { membrane: thickness * size, bending: thickness ** 3 * size };
}

/** For each cell, the largest distance between its corners. */
export function diameters({ cells, patches }: SplineDomain): Float64Array {
  return Float64Array.from(
    cells.grids.flatMap(({ breaks, counts }, k) => {
      const vertices = combinations(breaks).map((u) => pointAt(patches[k], u));
      return gridIndices(counts).map(([i, j]) => {
        const corners = gridIndices([2, 2]).map(([a, b]) => vertices[i + a + (j + b) * (counts[0] + 1)]);
        return Math.max(...combinations([corners, corners]).map(extent));
      });
    }),
  );
}

/** Rigid motions have neither energy nor edge forces. This share of the diagonal gives them the eigenvalue zero. */
const STIFFENING = 1e-12;

/** Clears the rows and columns whose diagonal is only rounding, and so may be negative. */
function withoutRounding(M: SparseMatrix, stiffnesses: Float64Array): SparseMatrix {
  const ratios = diagonal(M).map((m, i) => m / stiffnesses[i]);
  const least = 1e-14 * maxNorm(ratios);
  const rows = entryRows(M.pattern);
  const { indices } = M.pattern;
  return { ...M, values: M.values.map((m, k) => (Math.min(ratios[rows[k]], ratios[indices[k]]) > least ? m : 0)) };
}

/**
 * The largest λ of Mᵢ x = λ K x. K is the Jacobian of `body`, and Mᵢ that of `traces` when penalty i is 1 and the
 * others are 0. Those that are not `wanted` get 0.
 */
export function traceEigenvalues(
  body: Problem<unknown, ShellParameters>,
  traces: Problem<unknown, ShellParameters>,
  wanted: boolean[],
): number[] {
  const { reduction, start } = body;
  const { matrix } = body.tangent(start);
  body.system.checkTangent(start);
  // Stiffened before the extraction, whose sums have the rounding of their largest terms.
  const rows = entryRows(matrix.pattern);
  const { indices } = matrix.pattern;
  const values = matrix.values.map((value, k) => (rows[k] === indices[k] ? (1 + STIFFENING) * value : value));
  const K = reduction.matrix({ ...matrix, values });
  const stiffnesses = diagonal(K);
  const solver = directSolver({ allowNearlySingular: true });
  solver.prepare(K);
  return wanted.map((isWanted, i) => {
    if (!isWanted) return 0;
    const penalties = wanted.map((_, j) => Number(i === j));
    // A flat shell's bending has no tangential force, so a small part of the membrane's keeps that matrix above rounding.
    if (i === 3) penalties[4] = 1e-7;
    const state = { ...traces.start, parameters: { ...start.parameters, penalties } };
    const M = withoutRounding(reduction.matrix(traces.tangent(state).matrix), stiffnesses);
    traces.system.checkTangent(state);
    const found: RitzPair[] = [];
    lanczosRun(M, (b) => solver.solve(b), found, 1, 0, randomStream(), 1e-3);
    if (!found.length) throw new SolveError("The eigenvalue for a penalty of Nitsche's method did not converge.");
    return found[0].theta;
  });
}

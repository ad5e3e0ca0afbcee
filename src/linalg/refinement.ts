import type { SparseMatrix } from './sparse.js';
import { axpy, maxNorm, norm } from './vectors.js';

/** b − A x, and the magnitudes |b| + |A| |x| that its rounding errors are proportional to. */
export function residualOf(
  A: SparseMatrix,
  x: Float64Array,
  b: Float64Array,
  transpose = false,
): { residual: Float64Array; magnitude: Float64Array } {
  const { rows, offsets, indices } = A.pattern;
  const { values } = A;
  const residual = b.slice();
  const magnitude = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    let size = Math.abs(b[i]);
    if (transpose)
      for (let k = offsets[i], end = offsets[i + 1]; k < end; k++) {
        const term = values[k] * x[i];
        residual[indices[k]] -= term;
        magnitude[indices[k]] += Math.abs(term);
      }
    else
      for (let k = offsets[i], end = offsets[i + 1]; k < end; k++) {
        const term = values[k] * x[indices[k]];
        sum += term;
        size += Math.abs(term);
      }
    residual[i] -= sum;
    magnitude[i] += size;
  }
  return { residual, magnitude };
}

export interface Refinement {
  transpose: boolean;
  /** 0 asks for all that rounding allows. */
  tolerance: number;
  /** The factors by which the equations were scaled. The tolerance holds both with and without them. */
  scales: Float64Array;
  /** An approximate A⁻¹ r, which ought to shrink the residual by `reduction`; undefined to give up. */
  correct(residual: Float64Array, reduction: number): Float64Array | undefined;
}

/** The backward error at which a solution is final, and the one that will do when it stops improving. */
const FINAL = 8 * Number.EPSILON;
const ACCEPTABLE = 1e-12;

/**
 * Iterative refinement of a scaled system, watching the componentwise backward error (Arioli, Demmel and Duff 1989).
 * Returns undefined unless the tolerance or the level of rounding is reached.
 */
export function refineSolution(
  A: SparseMatrix,
  b: Float64Array,
  { transpose, tolerance, scales, correct }: Refinement,
): Float64Array | undefined {
  const x = new Float64Array(b.length);
  if (maxNorm(b) === 0) return x;
  const unscaledNorm = (r: Float64Array): number => norm(r.map((value, i) => value / scales[i]));
  const [scaledGoal, unscaledGoal] = tolerance ? [tolerance * norm(b), tolerance * unscaledNorm(b)] : [0, 0];
  for (let r = b, previous = Infinity, reduction = Math.max(tolerance, 1e-13); ;) {
    const step = correct(r, reduction);
    if (!step) return undefined;
    const { residual, magnitude } = residualOf(A, axpy(1, step, x), b, transpose);
    r = residual;
    const excess = tolerance ? Math.max(norm(r) / scaledGoal, unscaledNorm(r) / unscaledGoal) : Infinity;
    if (excess <= 1) return x;
    // Where the exact solution vanishes, a row holds rounding errors alone: it is measured against the others.
    const largest = maxNorm(magnitude);
    let error = 0;
    for (let i = 0; i < r.length; i++) error = Math.max(error, Math.abs(r[i]) / (magnitude[i] + 1e-4 * largest));
    if (error <= FINAL) return x;
    if (!(error < previous / 2)) return maxNorm(r) <= ACCEPTABLE * largest ? x : undefined;
    previous = error;
    reduction = Math.max(0.5 / excess, (0.1 * FINAL) / error, 1e-13);
  }
}

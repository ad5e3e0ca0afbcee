import { checkMatrix, type LinearSolver, prepared } from '../contract.js';
import { gmres } from '../krylov.js';
import { randomVector } from '../random.js';
import { refineSolution } from '../refinement.js';
import { multiply, multiplyTransposed, type SparseMatrix } from '../sparse.js';
import { axpy, norm } from '../vectors.js';
import { type DirectOptions, Factorisation } from './factorisation.js';
import { substitute } from './multifrontal.js';
import { singlePrecision } from './single-precision.js';
import { applyScaling } from '../scaling.js';

export interface EmbeddedSolver extends LinearSolver {
  forget(): void;
  /** The work done so far. */
  readonly counts: { factorisations: number; iterations: number };
}

/** Below this price of a factorisation, in iterations, even a close matrix is not solved sooner by iterating. */
const LEAST_PRICE = 20;

/** What a factorisation costs in preconditioned iterations. Weights are in flops of a dense matrix product. */
function priceOf({ analysis, factors, scaled }: Factorisation): number {
  const iteration = 12 * factors.lower.entries + 20 * scaled.values.length + 1000 * scaled.pattern.rows;
  return (analysis.flops + 40 * analysis.frontEntries + 100 * scaled.values.length) / iteration + 2;
}

/**
 * The direct solver, which keeps its last factorisation as the preconditioner of GMRES while that is cheaper than a
 * new one. It counts operations and never reads a clock, so that runs repeat exactly.
 */
export function embeddedSolver(options: DirectOptions = {}): EmbeddedSolver {
  const counts = { factorisations: 0, iterations: 0 };
  let kept: Factorisation | undefined;
  /** The prepared matrix, if it is newer than the factorisation, and the same in the factorisation's scaling. */
  let newer: { matrix: SparseMatrix; scaled: SparseMatrix } | undefined;
  let buffers: Float64Array[] = [];
  /** Since the factorisation: matrices served, iterations in all, and iterations on the last matrix. */
  let matrices = 0;
  let spent = 0;
  let latest = 0;
  let stale = false;

  function renew(A: SparseMatrix): void {
    const old = kept;
    kept = newer = undefined;
    kept = new Factorisation(A, options, old, !stale);
    counts.factorisations++;
    matrices = 1;
    spent = 0;
    latest = 0;
    stale = false;
  }

  /** Gives up as soon as the rate so far predicts more iterations than `budget`. */
  function iterate(b: Float64Array, reduction: number, budget: number, transpose = false): Float64Array | undefined {
    const { x, iterations, residual } = gmres(
      (v) => (transpose ? multiplyTransposed : multiply)(newer!.scaled, v),
      (v) => substitute(kept!.factors, v, transpose, singlePrecision(kept!.factors)),
      b,
      (k, residual) => residual <= reduction || k >= budget || (k >= 5 && residual ** (budget / k) > reduction),
    );
    counts.iterations += iterations;
    spent += iterations;
    latest += iterations;
    return residual <= reduction ? x : undefined;
  }

  function reuse(A: SparseMatrix): boolean {
    if (!kept || stale || !kept.fits(A)) return false;
    const price = priceOf(kept);
    // The mean cost of a matrix is least if one factorises when the latest cost more than the mean so far.
    if (price < LEAST_PRICE || latest > Math.min(price, (price + spent) / matrices)) return false;
    checkMatrix(A);
    if (buffers[0]?.length !== A.values.length) buffers = [A.values.slice(), new Float64Array(A.values.length)];
    else buffers[0].set(A.values);
    newer = { matrix: { ...A, values: buffers[0] }, scaled: { ...A, values: buffers[1] } };
    applyScaling(A, kept.scaling, buffers[1]);
    matrices++;
    latest = 0;
    // About 1 / √n of a random vector lies outside the range of a singular matrix, so this solve would then fail.
    const probe = randomVector(A.pattern.rows);
    const reduction = 0.01 / Math.sqrt(probe.length);
    const x = iterate(probe, reduction, price / 2);
    return x !== undefined && norm(axpy(-1, probe, multiply(newer.scaled, x))) <= 2 * reduction * norm(probe);
  }

  return {
    counts,
    prepare(A) {
      try {
        if (!reuse(A)) renew(A);
      } catch (error) {
        kept = newer = undefined;
        throw error;
      }
    },
    solve(b, how = {}) {
      const old = prepared(kept);
      if (newer) {
        const price = priceOf(old);
        const correct = (r: Float64Array, reduction: number): Float64Array | undefined =>
          latest > 1.5 * price ? undefined : iterate(r, reduction, price, how.transpose);
        const x = refineSolution({ scaled: newer.scaled, scaling: old.scaling }, b, how, correct);
        if (x) return x;
        renew(newer.matrix);
      }
      return prepared(kept).solve(b, how);
    },
    forget() {
      stale = true;
    },
  };
}

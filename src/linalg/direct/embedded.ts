import { checkMatrix, type LinearSolver, prepared } from '../contract.js';
import { gmres, type GmresResult } from '../krylov.js';
import { randomVector } from '../random.js';
import { refineSolution } from '../refinement.js';
import { negativeRitzPairs } from '../ritz.js';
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

/** If a factorisation costs fewer iterations than this, iterating is no faster even for a matrix that changed little. */
const LEAST_COST = 20;

/** What a factorisation costs in preconditioned iterations. Weights are in flops of a dense matrix product. */
function factorisationCost({ analysis, factors, scaled }: Factorisation): number {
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
  /** Arnoldi's matrix from the test of the newer matrix, until it has been looked at. */
  let probed: number[][] | undefined;
  let buffers: Float64Array[] = [];
  /** The matrices prepared since the last factorisation, that one included. */
  let matrices = 0;
  /** The iterations since the last factorisation. */
  let totalIterations = 0;
  /** The iterations on the current matrix. */
  let currentIterations = 0;
  /** Whether `forget` was called since the last factorisation. */
  let stale = false;

  /** Leaves the solver without a matrix. */
  function discard(): void {
    kept = undefined;
    newer = undefined;
  }

  function refactorise(A: SparseMatrix): void {
    const old = kept;
    discard();
    kept = new Factorisation(A, options, old, !stale);
    counts.factorisations++;
    matrices = 1;
    totalIterations = 0;
    currentIterations = 0;
    stale = false;
  }

  /** Gives up as soon as the rate so far predicts more iterations than `budget`. */
  function iterate(b: Float64Array, reduction: number, budget: number, transpose = false): GmresResult | undefined {
    const result = gmres(
      (v) => (transpose ? multiplyTransposed : multiply)(newer!.scaled, v),
      (v) => substitute(kept!.factors, v, transpose, singlePrecision(kept!.factors)),
      b,
      (k, residual) => residual <= reduction || k >= budget || (k >= 5 && residual ** (budget / k) > reduction),
    );
    const { iterations, residual } = result;
    counts.iterations += iterations;
    totalIterations += iterations;
    currentIterations += iterations;
    return residual <= reduction ? result : undefined;
  }

  /** Tries to serve A with the kept factorisation. Returns false if A needs its own. */
  function reuse(A: SparseMatrix): boolean {
    if (!kept || stale || !kept.hasPatternOf(A)) return false;
    const cost = factorisationCost(kept);
    // The mean cost of a matrix is least if one factorises when the latest cost more than the mean so far.
    if (cost < LEAST_COST || currentIterations > Math.min(cost, (cost + totalIterations) / matrices)) return false;
    checkMatrix(A);
    if (buffers[0]?.length !== A.values.length) buffers = [A.values.slice(), new Float64Array(A.values.length)];
    else buffers[0].set(A.values);
    newer = { matrix: { ...A, values: buffers[0] }, scaled: { ...A, values: buffers[1] } };
    applyScaling(A, kept.scaling, buffers[1]);
    matrices++;
    currentIterations = 0;
    // About 1 / √n of a random vector lies outside the range of a singular matrix, so this solve would then fail.
    const probe = randomVector(A.pattern.rows);
    const reduction = 0.01 / Math.sqrt(probe.length);
    const result = iterate(probe, reduction, cost / 2);
    probed = result?.hessenberg;
    return !!result && norm(axpy(-1, probe, multiply(newer.scaled, result.x))) <= 2 * reduction * norm(probe);
  }

  /**
   * A factorisation with no singular matrix between it and the prepared one. The test with a random vector has met every
   * eigenvalue of their ratio, so the kept one will do unless one of those was negative.
   */
  function alike(): Factorisation {
    if (newer && probed && negativeRitzPairs(probed).length) refactorise(newer.matrix);
    probed = undefined;
    return prepared(kept);
  }

  return {
    counts,
    prepare(A) {
      try {
        if (!reuse(A)) refactorise(A);
      } catch (error) {
        discard();
        throw error;
      }
    },
    solve(b, how = {}) {
      const old = prepared(kept);
      if (newer) {
        const cost = factorisationCost(old);
        const correct = (r: Float64Array, reduction: number): Float64Array | undefined =>
          currentIterations > 1.5 * cost ? undefined : iterate(r, reduction, cost, how.transpose)?.x;
        const x = refineSolution({ scaled: newer.scaled, scaling: old.scaling }, b, how, correct);
        if (x) return x;
        refactorise(newer.matrix);
      }
      return prepared(kept).solve(b, how);
    },
    approximate: (b) => alike().approximate(b),
    determinantSign: () => alike().determinantSign(),
    negativePivots: () => alike().negativePivots(),
    forget() {
      stale = true;
    },
  };
}

// What Newton's method shares with those that steer, watch or replay it.
import type { State } from '../assembly/terms.js';
import type { SolveOptions } from '../linalg/solver.js';
import type { SparseMatrix } from '../linalg/sparse.js';

export interface Linearisation {
  /** Both over all coefficients. The matrix lasts until the problem's next tangent. */
  residual: Float64Array;
  readonly matrix: SparseMatrix;
  /** The matrix as the solver got it. Under MPI it is `partial`, and `matrix` costs every rank a whole assembly. */
  share: SparseMatrix;
  /** From a right-hand side to a solution, both over all coefficients; the prescribed ones stay zero. */
  solve(rightHandSide: Float64Array, options?: SolveOptions): Float64Array;
}

export interface Converged<P> {
  state: State<P>;
  iterations: number;
  /** Before the first iteration and after each, relative to the first. */
  residuals: number[];
  /** `round-off` if rounding kept the residual above the tolerance. */
  reason: 'tolerance' | 'round-off';
}

/** An increment of the unknowns, and of the load factor if a path constraint frees it. */
export interface Direction {
  increment: Float64Array;
  load?: number;
}

/**
 * Changes Newton's direction, as the constraint of a continuation method does. A checkpoint repeats only its last call,
 * with a zero increment, so it may remember nothing else.
 */
export type Steering<P> = (state: State<P>, increment: Float64Array, linear: Linearisation) => Direction;

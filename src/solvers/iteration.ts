// What Newton's method shares with those that steer, watch or replay it.
import { SolveError } from '../../transforms/errors.js';
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';
import type { LinearSolver, SolveOptions } from '../linalg/solver.js';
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

/** The Jacobian was singular somewhere within a step; or the step went much further than either of its ends suggests. */
export type Finding = 'critical point' | 'snap';

/** Where Newton's method ended. */
export interface Converged<P> {
  state: State<P>;
  /** With bounds, each change of the active set counts as one more. */
  iterations: number;
  /** At the start, after a predictor if there is one, and after each iteration; relative to the first. */
  residuals: number[];
  /** `round-off` if rounding kept the residual above the tolerance. */
  reason: 'tolerance' | 'round-off';
  /** What a step has passed, though it was as short as steps may be. */
  finding?: Finding;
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

/** Gives the state at another load factor, with whatever a problem's `prepare` sets from that. */
export type Reload<P> = (state: State<P>, load: number) => State<P>;

/** One call of Newton's method. */
export interface Attempt<P extends object> {
  problem: Problem<unknown, P>;
  from: State<P>;
  /** The first is the one that `steer` solves with. */
  solvers: LinearSolver[];
  steer?: Steering<P>;
  reload?: Reload<P>;
  run(steer?: Steering<P>): Converged<P>;
}

/** Why Newton's method gave up. */
export type Reason = 'singular' | 'not finite' | 'stalled' | 'too many iterations' | 'linear solver';

/** Newton's method gave up, for a `reason`, after these relative `residuals`. A shorter step may succeed. */
export class NewtonError extends SolveError {
  override name = 'NewtonError';

  constructor(
    readonly reason: Reason,
    readonly residuals: number[],
    cause: { message: string },
  ) {
    super();
    // Finding the point at fault costs an assembly, so it waits until the message is read.
    Object.defineProperty(this, 'message', { get: () => cause.message });
  }
}

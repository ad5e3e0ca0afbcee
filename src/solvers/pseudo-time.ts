// Pseudo-transient continuation: backward Euler steps (M/Δt + K) Δx = −F towards a steady state, with a step Δt that grows
// as the residual F falls (Hinz et al. 2018, eqs. 32 and 33). It reaches roots from further away than Newton's method.
import { isRetriable, SolveError } from '../../transforms/errors.js';
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';
import { norm, scale } from '../linalg/vectors.js';
import { type Context, throwIfInterrupted } from './context.js';
import type { Converged } from './iteration.js';
import { linearise } from './linear.js';
import { newtonIn } from './newton.js';

/**
 * Makes a state the start of a step with the given 1/Δt. The problem holds the term M (x − x₀)/Δt itself, so this sets its
 * x₀ to the state's unknowns, and its 1/Δt. With 1/Δt = 0 it is the steady problem.
 */
export type BeginStep<P> = (state: State<P>, inverseStep: number) => State<P>;

const FIRST_INVERSE_STEP = 1000;
/** Newton's method takes over once 1/Δt is this small, or the residual has fallen by `HANDOVER_RESIDUAL`. */
const HANDOVER_INVERSE_STEP = 1e-3;
const HANDOVER_RESIDUAL = 1e-8;
const LARGEST_INVERSE_STEP = 1e12;
const MOST_ATTEMPTS = 300;
/** A step that multiplies the residual by more than this is rejected, and tried again `CUT` times shorter. */
const MOST_GROWTH = 3;
const CUT = 4;
/** The factor on 1/Δt after a step that leaves the residual as it was. */
const ACCELERATION = 0.7;

/** Steps in pseudo-time until the steps are long, and finishes with Newton's method. */
export function pseudoTimeIn<P extends object>(
  context: Context,
  problem: Problem<unknown, P>,
  start: State<P>,
  beginStep: BeginStep<P>,
): Converged<P> {
  const residualNorm = (state: State<P>): number => norm(problem.reduction.restrict(problem.residual(state)));

  /** The end of one linearised step, or undefined if the problem has no value or no slope there. */
  function attempt(from: State<P>, inverseStep: number): { state: State<P>; residual: number } | undefined {
    try {
      const { residual, solve } = linearise(problem, beginStep(from, inverseStep), context.solverFor(problem));
      const state = beginStep(problem.update(from, scale(-1, solve(residual))), 0);
      return { state, residual: residualNorm(state) };
    } catch (error) {
      if (!isRetriable(error)) throw error;
      return undefined;
    }
  }

  let state = beginStep(start, 0);
  let inverseStep = FIRST_INVERSE_STEP;
  const first = residualNorm(state);
  let last = first;
  const norms = [first];
  for (let attempts = 0; inverseStep > HANDOVER_INVERSE_STEP && last > HANDOVER_RESIDUAL * first; attempts++) {
    throwIfInterrupted(context);
    if (attempts === MOST_ATTEMPTS || inverseStep > LARGEST_INVERSE_STEP)
      throw new SolveError('No steady state is reached in pseudo-time.');
    const next = attempt(state, inverseStep);
    const growth = next ? next.residual / last : Infinity;
    if (!next || growth > MOST_GROWTH) {
      inverseStep *= CUT;
      continue;
    }
    inverseStep *= ACCELERATION * growth;
    last *= growth;
    norms.push(last);
    state = next.state;
  }
  const end = newtonIn(context, problem, state);
  for (const relative of end.residuals.slice(1)) norms.push(relative * last);
  return { ...end, residuals: norms.map((size) => (size ? size / first : 0)) };
}

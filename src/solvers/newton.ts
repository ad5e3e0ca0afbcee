// Newton's method as drivers and users call it. Its direction, globalisation and verdict are in newton/.
import * as is from '../../transforms/schema.js';
import { withFixedCaptures } from '../assembly/integrand.js';
import type { Problem } from '../assembly/problem.js';
import { checkSolved } from '../assembly/schemas.js';
import type { State } from '../assembly/terms.js';
import { type Context, contextFor, contextOptions, runIn, solverOption } from './context.js';
import { checkGuides } from './guides.js';
import { type Converged, NewtonError, type Steering } from './iteration.js';
import { type Guidance, iterate } from './newton/iterate.js';

/** How far Newton's method is to go. */
export const newtonLimits = is.record('option', {
  /** The residual to reach, relative to the forces of the step; 1e-10 by default. */
  tolerance: is.optional(is.limit),
  /** 30 by default. */
  maxIterations: is.optional(is.limit),
});
export type NewtonLimits = is.Infer<typeof newtonLimits>;

export const newtonOptions = is.record('option', {
  ...newtonLimits.shape,
  ...solverOption.shape,
  ...contextOptions.shape,
});
/** The tolerance, the linear solver and the context of Newton's method. */
export type NewtonOptions = is.Infer<typeof newtonOptions>;

/** `newton` for a driver that has its context already. */
export function newtonIn<F, P extends object>(
  context: Context,
  problem: Problem<F, P>,
  from: State<P>,
  limits: NewtonLimits = {},
  guidance: Guidance<P> = {},
): Converged<P> {
  const { steer, reload } = guidance;
  function converge(guess?: State<P>, by?: Steering<P>): Converged<P> {
    const converged = iterate(context, problem, from, limits, { ...guidance, guess, steer: by });
    checkGuides(problem, converged.state, context.warn);
    return converged;
  }
  const run = (by?: Steering<P>): Converged<P> =>
    withFixedCaptures(() => {
      try {
        return converge(guidance.guess, by);
      } catch (error) {
        if (!(error instanceof NewtonError && guidance.guess && guidance.isLastChance)) throw error;
        return converge(undefined, by);
      }
    });
  return context.newton({ problem, from, solvers: [context.solverFor(problem)], steer, reload, run });
}

/** Solves for the unknowns at the state's own load, time and parameters. */
export function newton<F, P extends object>(
  problem: Problem<F, P>,
  state: State<P>,
  options: NewtonOptions = {},
  steer?: Steering<P>,
): Converged<P> {
  checkSolved('newton', problem, state);
  is.check(newtonOptions, options, 'The options of newton');
  return runIn(contextFor(options), (context) => newtonIn(context, problem, state, options, { steer }));
}

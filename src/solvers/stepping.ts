// Load, time and parameter stepping: one path from a state to a target, in equal steps or shorter ones.
import * as is from '../../transforms/schema.js';
import type { Problem } from '../assembly/problem.js';
import { aProblem, aState } from '../assembly/schemas.js';
import type { State } from '../assembly/terms.js';
import { checkGroups } from './alternate.js';
import { type Context, contextFor, runIn } from './context.js';
import { control } from './controller.js';
import { EqualSteps } from './equal-steps.js';
import type { Converged } from './iteration.js';
import { newtonOptions } from './newton.js';
import { policyOptions } from './policy.js';

export const aStepCount = is.labelled('The number of steps', is.wholeNumber(1));

export const stepOptions = is.record('option', {
  /** The load factor to reach; 1 by default. */
  load: is.optional(is.number),
  /** The time that passes on the way; 1 by default. */
  duration: is.optional(is.nonNegative),
  /** The number of equal steps, 1 by default. Each is reached exactly, through shorter ones if need be. */
  steps: is.optional(aStepCount),
  /** Groups of fields to solve for in turn, each with the others held, until all are in balance. */
  alternate: is.optional(is.list(is.list(is.text))),
  /** How often a step may go through those groups; 1000 by default. */
  maxSweeps: is.optional(is.limit),
  ...policyOptions.shape,
  ...newtonOptions.shape,
});

/** Where `solve` is to go, and in which steps. */
export interface SolveOptions<P> extends is.Infer<typeof stepOptions> {
  /** Where to start; the unloaded state by default. */
  from?: State<P>;
  /** Parameters to reach, which change in proportion on the way. */
  parameters?: Partial<P>;
  /** Called with each converged state, those of shortened steps included. It is `whole` at the end of an equal step. */
  onStep?(state: State<P>, step: Converged<P> & { whole: boolean }): void;
}

export const solveOptions = is.recordFor<SolveOptions<object>>('option', {
  from: is.optional(aState),
  parameters: is.optional(is.dictionary(is.anything())),
  onStep: is.optional(is.callback()),
  ...stepOptions.shape,
});

/** Where `solve` ended, and how Newton's method got there. */
export interface Solution<P> {
  state: State<P>;
  /** Newton iterations in all, those of steps that were cut included. */
  iterations: number;
  /** The relative residuals of each converged step. */
  residuals: number[][];
  /** The time of the problem's fastest assembly of its Jacobian. */
  assemblySeconds: number;
}

/** `solve` for a driver that has its context already. */
export function solveIn<F, P extends object>(
  context: Context,
  problem: Problem<F, P>,
  options: SolveOptions<P> = {},
): Solution<P> {
  if (options.alternate) checkGroups(problem, options.alternate);
  const driver = new EqualSteps(context, problem, options);
  const residuals = control(context, driver, driver.policy.maxCuts);
  return {
    state: driver.last(),
    iterations: driver.iterations,
    residuals,
    assemblySeconds: problem.system.fastestTangent,
  };
}

/** Solves a problem by Newton's method, in steps of load, time or parameters. */
export function solve<F, P extends object>(problem: Problem<F, P>, options: SolveOptions<P> = {}): Solution<P> {
  is.check(aProblem, problem, 'The first argument of solve');
  is.check(solveOptions, options, 'The options of solve');
  return runIn(contextFor(options), (context) => solveIn(context, problem, options));
}

// Arc-length continuation: a path of solutions, through its limit points and bifurcations.
import * as is from '../../transforms/schema.js';
import type { Problem } from '../assembly/problem.js';
import { aProblem } from '../assembly/schemas.js';
import type { State } from '../assembly/terms.js';
import { ArcSteps } from './arc/steps.js';
import { contextFor, runIn } from './context.js';
import { control } from './controller.js';
import type { Converged } from './iteration.js';
import { newtonOptions } from './newton.js';
import { policyOptions } from './policy.js';
import { aStepCount, type Solution, solveOptions } from './stepping.js';

const pathOptions = is.record('option', {
  /** The load factor to reach; 1 by default. */
  load: is.optional(is.number),
  /** The longest step is as long as one that would change the load by 1/`steps` of the way at the start; 20 by default. */
  steps: is.optional(aStepCount),
  /** 50 times `steps` by default, and at least 200. */
  maxSteps: is.optional(is.limit),
  /** The field whose change measures the path, with the load's; the first by default. */
  field: is.optional(is.text),
  /** Leaves the path at its first bifurcation, and follows the branch. */
  switchBranch: is.optional(is.boolean),
  ...policyOptions.shape,
  ...newtonOptions.shape,
});

export interface ArcLengthOptions<P> extends is.Infer<typeof pathOptions> {
  /** Where to start; the unloaded state by default. */
  from?: State<P>;
  /** Called with each converged state. */
  onStep?(state: State<P>, step: Converged<P>): void;
  /** Ends the path before the load is reached. */
  until?(state: State<P>): boolean;
}

const arcLengthOptions = is.recordFor<ArcLengthOptions<object>>('option', {
  from: solveOptions.shape.from,
  onStep: is.optional(is.callback()),
  until: is.optional(is.callback()),
  ...pathOptions.shape,
});

/** A solution reached by `arcLength`, with the critical points on its way. */
export interface Path<P> extends Solution<P> {
  /** The states at which the load turned back. */
  limits: State<P>[];
  /** The states at which another branch leaves the path. */
  bifurcations: State<P>[];
}

/** Follows the path of solutions through its limit points, until it first reaches the load. */
export function arcLength<F, P extends object>(problem: Problem<F, P>, options: ArcLengthOptions<P> = {}): Path<P> {
  is.check(aProblem, problem, 'The first argument of arcLength');
  is.check(arcLengthOptions, options, 'The options of arcLength');
  return runIn(contextFor(options), (context) => {
    const driver = new ArcSteps(context, problem, options);
    const residuals = control(context, driver, driver.policy.maxCuts);
    const { limits, bifurcations, follower } = driver;
    const assemblySeconds = problem.system.fastestTangent;
    return { state: driver.last(), limits, bifurcations, residuals, iterations: follower.iterations, assemblySeconds };
  });
}

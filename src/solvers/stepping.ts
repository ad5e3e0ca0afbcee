// Load, time and parameter stepping: one path from a state to a target, in equal steps or shorter ones.
import { InputError, unknownName } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';
import { numbersOf } from '../assembly/inputs.js';
import { filled } from '../assembly/point.js';
import type { Problem } from '../assembly/problem.js';
import { aProblem, aState } from '../assembly/schemas.js';
import type { State } from '../assembly/terms.js';
import { type Context, contextFor, runIn } from './context.js';
import { control, type Driver, endOfStep, type Outcome, rounded, type Step } from './controller.js';
import { type Converged, NewtonError } from './iteration.js';
import { aLimit, newtonIn, newtonOptions } from './newton.js';
import { StepPolicy } from './policy.js';

export const MAX_CUTS = 12;

export const aStepCount = is.labelled('The number of steps', is.wholeNumber(1));

export const stepOptions = is.record('option', {
  /** The load factor to reach; 1 by default. */
  load: is.optional(is.number),
  /** The time that passes on the way; 1 by default. */
  duration: is.optional(is.nonNegative),
  /** The number of equal steps, 1 by default. Each is reached exactly, through shorter ones if need be. */
  steps: is.optional(aStepCount),
  /** How often a step may be halved; 12 by default. */
  maxCuts: is.optional(aLimit),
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

/** Load, time and parameters at a fraction of the way. */
function pathOf<P extends object>(
  from: State<P>,
  { load = 1, duration = 1, parameters = {} }: SolveOptions<P>,
): (s: number) => Pick<State<P>, 'load' | 'time' | 'parameters'> {
  for (const name of Object.keys(parameters))
    if (!(name in from.parameters)) throw unknownName('parameter', name, Object.keys(from.parameters));
  const ends = [
    { load: from.load, time: from.time, parameters: from.parameters },
    { load, time: from.time + duration, parameters: { ...from.parameters, ...parameters } },
  ];
  const [a, b] = ends.map((end) => numbersOf(end, ends[0], 'The target'));
  if (!b.every(Number.isFinite)) throw new InputError('The parameters to reach must be finite.');
  return (s) => filled(ends[0], s === 1 ? b : a.map((x, k) => x + s * (b[k] - x)), { at: 0 }) as (typeof ends)[0];
}

class EqualSteps<P extends object> implements Driver {
  state: State<P>;
  iterations = 0;
  private readonly steps: number;
  private readonly path: ReturnType<typeof pathOf<P>>;
  /** How many of the equal steps lie behind, and where the latest attempt ended. */
  private done = 0;
  private end = 0;
  private policy?: StepPolicy<P>;
  private number = 0;

  constructor(
    private readonly context: Context,
    private readonly problem: Problem<unknown, P>,
    private readonly options: SolveOptions<P>,
  ) {
    this.state = options.from ?? problem.start;
    this.steps = options.steps ?? 1;
    this.path = pathOf(this.state, options);
  }

  next(length: number): Step | undefined {
    if (this.done === this.steps) return undefined;
    this.policy ??= new StepPolicy(this.problem, this.state, this.options.maxCuts ?? MAX_CUTS);
    const { policy } = this;
    this.number = policy.begun.step;
    this.end = endOfStep(this.done, policy.length(length));
    return { length: this.end - this.done, solve: () => this.solve(policy) };
  }

  private solve(policy: StepPolicy<P>): Outcome {
    const start = policy.start(this.path(this.end / this.steps));
    try {
      const converged = newtonIn(this.context, this.problem, start, this.options);
      this.iterations += converged.iterations;
      const { residuals, state } = converged;
      const cause = policy.objection(state, this.end - this.done);
      return cause ? { residuals, cause } : { residuals, accept: () => this.accept(converged) };
    } catch (error) {
      if (error instanceof NewtonError) this.iterations += Math.max(0, error.residuals.length - 1);
      throw error;
    }
  }

  private accept(converged: Converged<P>): void {
    this.done = this.end;
    this.state = converged.state;
    this.policy = undefined;
    this.options.onStep?.(this.state, { ...converged, whole: Number.isInteger(this.done) });
  }

  position(): ReturnType<Driver['position']> {
    const { load, time } = this.path(this.end / this.steps);
    return { step: this.number, load, time, fraction: this.done / this.steps };
  }

  last(): State<P> {
    return this.state;
  }

  stopped(): string {
    const { load, time, parameters } = this.state;
    const reached = [`load ${rounded(load)}`];
    if (this.options.duration !== undefined) reached.push(`time ${rounded(time)}`);
    for (const name of Object.keys(this.options.parameters ?? {}))
      reached.push(`${name} = ${JSON.stringify(parameters[name as keyof P])}`);
    return `The solve stopped after ${reached.join(', ')}`;
  }
}

/** `solve` for a driver that has its context already. */
export function solveIn<F, P extends object>(
  context: Context,
  problem: Problem<F, P>,
  options: SolveOptions<P> = {},
): Solution<P> {
  const driver = new EqualSteps(context, problem, options);
  const residuals = control(context, driver, options.maxCuts ?? MAX_CUTS);
  const { state, iterations } = driver;
  return { state, iterations, residuals, assemblySeconds: problem.system.fastestTangent };
}

/** Solves a problem by Newton's method, in steps of load, time or parameters. */
export function solve<F, P extends object>(problem: Problem<F, P>, options: SolveOptions<P> = {}): Solution<P> {
  is.check(aProblem, problem, 'The first argument of solve');
  is.check(solveOptions, options, 'The options of solve');
  return runIn(contextFor(options), (context) => solveIn(context, problem, options));
}

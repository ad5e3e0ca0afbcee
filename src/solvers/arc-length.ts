// Arc-length continuation: the steps of a path, under the step controller.
import { InputError } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';
import type { Problem } from '../assembly/problem.js';
import { aProblem } from '../assembly/schemas.js';
import type { State } from '../assembly/terms.js';
import { limitWithin } from './arc/critical.js';
import { Follower, type OnPath, type Tangent } from './arc/follower.js';
import { type Context, contextFor, runIn } from './context.js';
import { control, type Driver, type Outcome, rounded, type Step, StoppedError } from './controller.js';
import type { Converged, Reason } from './iteration.js';
import { SingularSystemError } from './linear.js';
import { aLimit, newtonOptions } from './newton.js';
import { StepPolicy } from './policy.js';
import { aStepCount, MAX_CUTS, type Solution, solveOptions } from './stepping.js';

const pathOptions = is.record('option', {
  /** The load factor to reach; 1 by default. */
  load: is.optional(is.number),
  /** The longest step is as long as one that would change the load by 1/`steps` of the way at the start; 20 by default. */
  steps: is.optional(aStepCount),
  /** 50 times `steps` by default. */
  maxSteps: is.optional(aLimit),
  /** How often a step may be halved; 12 by default. */
  maxCuts: is.optional(aLimit),
  /** The field whose change measures the path, with the load's; the first by default. */
  field: is.optional(is.text),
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

/** A solution reached by `arcLength`, with the limit points on its way. */
export interface Path<P> extends Solution<P> {
  /** The states at which the load turned back. */
  limits: State<P>[];
}

/** The cosine of the largest turn in one step. */
const STRAIGHT = 0.95;
/** A turn that so short a step does not resolve is a corner, as at the onset of yield or contact. */
const CORNER = 2 ** -5;

class ArcSteps<P extends object> implements Driver {
  state: State<P>;
  readonly limits: State<P>[] = [];
  readonly follower: Follower<P>;
  private readonly first: State<P>;
  private readonly load: number;
  private readonly steps: number;
  private policy?: StepPolicy<P>;
  private tangent?: Tangent;
  private number = 0;
  private taken = 0;
  private finished = false;

  constructor(
    context: Context,
    private readonly problem: Problem<unknown, P>,
    private readonly options: ArcLengthOptions<P>,
  ) {
    this.first = options.from ?? problem.start;
    this.state = this.first;
    this.load = options.load ?? 1;
    this.steps = options.steps ?? 20;
    if (!this.way) throw new InputError(`The load to reach must differ from ${this.first.load}.`);
    this.follower = new Follower(context, problem, options);
  }

  private get way(): number {
    return this.load - this.first.load;
  }

  private failure(reason: Reason, message: string): StoppedError<P> {
    return new StoppedError(`${this.stopped()} (${reason}). ${message}`, reason, this.state);
  }

  private firstTangent(policy: StepPolicy<P>): Tangent {
    try {
      return this.follower.begin(policy, 1 / this.steps, this.way);
    } catch (error) {
      throw error instanceof SingularSystemError ? this.failure('singular', error.message) : error;
    }
  }

  next(wanted: number): Step | undefined {
    if (this.finished) return undefined;
    const { maxSteps = 50 * this.steps, maxCuts = MAX_CUTS } = this.options;
    if (this.taken >= Math.max(1, maxSteps))
      throw this.failure(
        'too many iterations',
        `After ${maxSteps} steps it has not reached load ${this.load}, and may never.`,
      );
    this.policy ??= new StepPolicy(this.problem, this.state, maxCuts);
    this.tangent ??= this.firstTangent(this.policy);
    const { policy, tangent } = this;
    this.number = policy.begun.step;
    const length = policy.length(wanted);
    return { length, solve: () => this.solve(policy, tangent, length) };
  }

  private solve(policy: StepPolicy<P>, tangent: Tangent, length: number): Outcome {
    const { follower, load, steps, way } = this;
    const longest = Math.abs(way) / steps;
    const step = (part: number, target?: number): OnPath<P> =>
      follower.step(policy, tangent, part * length * longest, (part * length) / steps, target);

    const whole = step(1);
    const cosine = follower.dot(tangent, whole.tangent);
    if (cosine < STRAIGHT && length > CORNER) return { residuals: whole.residuals, cause: 'sharp turn' };
    const cause = policy.objection(whole.state, length);
    if (cause) return { residuals: whole.residuals, cause };

    const start = policy.begun.load;
    const isBeyond = (whole.state.load - load) / way > -1e-9;
    const reached = isBeyond ? step((load - start) / (whole.state.load - start), load) : whole;
    if (!isBeyond && tangent.load * whole.tangent.load < 0) this.limits.push(limitWithin(step, tangent, whole));
    // Twice the length turns four times as far from a straight line.
    const ease = 4 * (1 - cosine) < 1 - STRAIGHT ? 1 : 0;
    return { residuals: reached.residuals, ease, accept: () => this.accept(reached) };
  }

  private accept(reached: OnPath<P>): void {
    const { onStep, until } = this.options;
    this.state = reached.state;
    this.tangent = reached.tangent;
    this.policy = undefined;
    this.taken++;
    onStep?.(this.state, reached);
    this.finished = this.state.load === this.load || !!until?.(this.state);
  }

  position(): ReturnType<Driver['position']> {
    const { load, time } = this.state;
    return { step: this.number, load, time, fraction: Math.max(0, (load - this.first.load) / this.way) };
  }

  last(): State<P> {
    return this.state;
  }

  stopped(): string {
    return `The path stopped at load ${rounded(this.state.load)}`;
  }
}

/** Follows the path of solutions through its limit points, until it first reaches the load. */
export function arcLength<F, P extends object>(problem: Problem<F, P>, options: ArcLengthOptions<P> = {}): Path<P> {
  is.check(aProblem, problem, 'The first argument of arcLength');
  is.check(arcLengthOptions, options, 'The options of arcLength');
  return runIn(contextFor(options), (context) => {
    const driver = new ArcSteps(context, problem, options);
    const residuals = control(context, driver, options.maxCuts ?? MAX_CUTS);
    const { state, limits, follower } = driver;
    const assemblySeconds = problem.system.fastestTangent;
    return { state, limits, residuals, iterations: follower.iterations, assemblySeconds };
  });
}

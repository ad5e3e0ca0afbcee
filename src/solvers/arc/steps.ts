// The steps of `arcLength`: as long as the path's curvature allows, and shorter towards a bifurcation.
import { InputError } from '../../../transforms/errors.js';
import type { Problem } from '../../assembly/problem.js';
import type { State } from '../../assembly/terms.js';
import type { ArcLengthOptions } from '../arc-length.js';
import type { Context } from '../context.js';
import { type Driver, type Outcome, rounded, type Step, StoppedError } from '../controller.js';
import type { Reason } from '../iteration.js';
import { SingularSystemError } from '../linear.js';
import { StepPolicy } from '../policy.js';
import { type Aim, Follower, type OnPath, type Tangent } from './follower.js';
import { limitWithin } from './limit.js';

/** The cosine of the largest turn in one step. */
const STRAIGHT = 0.95;
/** A turn that so short a step does not resolve is a corner, as at the onset of yield or contact. */
const CORNER = 2 ** -5;
/** As a share of the whole way: the change of load at which a branch is clear of its bifurcation. */
const CLEAR = 1e-4;

export class ArcSteps<P extends object> implements Driver {
  readonly limits: State<P>[] = [];
  readonly bifurcations: State<P>[] = [];
  readonly policy: StepPolicy<P>;
  readonly follower: Follower<P>;
  private readonly first: State<P>;
  private readonly load: number;
  private readonly steps: number;
  /** The change of the load from the start to the target. */
  private readonly way: number;
  private tangent?: Tangent;
  private number = 0;
  private taken = 0;
  private isAtSwitch = false;
  private isFinished = false;

  constructor(
    private readonly context: Context,
    problem: Problem<unknown, P>,
    private readonly options: ArcLengthOptions<P>,
  ) {
    this.first = options.from ?? problem.start;
    this.load = options.load ?? 1;
    this.steps = options.steps ?? 20;
    this.way = this.load - this.first.load;
    if (!this.way) throw new InputError(`The load to reach must differ from ${this.first.load}.`);
    this.policy = new StepPolicy(context, problem, this.first, options);
    this.follower = new Follower(context, problem, this.policy, options);
  }

  private failure(reason: Reason, message: string): StoppedError<P> {
    return new StoppedError(`${this.stopped()} (${reason}). ${message}`, reason, this.last());
  }

  private firstTangent(): Tangent {
    try {
      return this.follower.begin(1 / this.steps, this.way);
    } catch (error) {
      throw error instanceof SingularSystemError ? this.failure('singular', error.message) : error;
    }
  }

  next(wanted: number): Step | undefined {
    if (this.isFinished) return undefined;
    const { maxSteps = Math.max(200, 50 * this.steps) } = this.options;
    if (this.taken >= Math.max(1, maxSteps)) {
      const message = `After ${maxSteps} steps it has not reached load ${this.load}, and may never.`;
      throw this.failure('too many iterations', message);
    }
    const isFixed = this.context.replaysFirstRelease();
    this.tangent ??= this.firstTangent();
    if (!isFixed) this.tangent = this.follower.adapt(this.tangent, this.first, this.way);
    const { tangent } = this;
    this.number = this.policy.begun.step;
    const length = this.policy.length(wanted);
    return { length, solve: () => (this.isAtSwitch ? this.leave(length) : this.solve(tangent, length, isFixed)) };
  }

  private leave(length: number): Outcome {
    const way = Math.abs(this.way);
    const reached = this.follower.leave((length * way) / this.steps, length / this.steps, CLEAR * way);
    return { residuals: reached.residuals, accept: () => this.accept(reached, false) };
  }

  private solve(tangent: Tangent, length: number, isFixed: boolean): Outcome {
    const { follower, policy, load, steps, way } = this;
    const longest = Math.abs(way) / steps;
    const step = (part: number, aim?: Aim): OnPath<P> =>
      follower.step(tangent, part * length * longest, (part * length) / steps, aim);

    const whole = step(1, { isWatched: true });
    const { residuals } = whole;
    const cosine = follower.dot(tangent, whole.tangent);
    if (cosine < STRAIGHT && length > CORNER) return { residuals, cause: 'sharp turn' };
    // The Jacobian is singular where the load turns back, and that is no bifurcation.
    const hasTurned = tangent.load * whole.tangent.load < 0;
    const judgement = isFixed ? undefined : policy.judge(hasTurned ? { ...whole, finding: undefined } : whole, length);
    if (judgement?.shorten) return { residuals, cause: judgement.finding };

    const isBeyond = (state: State<P>): boolean => (state.load - load) / way > -1e-9;
    const limit = hasTurned && !isBeyond(whole.state) ? limitWithin(step, tangent, whole) : undefined;
    // The path first reaches the target before its limit point, and a step across that would land on the far side.
    if (hasTurned && isBeyond(limit ?? whole.state) && !isFixed && !policy.isShortest(length))
      return { residuals, cause: 'past the target' };
    if (isBeyond(whole.state)) {
      const start = policy.begun.load;
      const landed = step((load - start) / (whole.state.load - start), { target: load });
      return { residuals: landed.residuals, accept: () => this.accept(landed, false) };
    }
    if (limit) this.limits.push(limit);
    if (judgement?.finding === 'critical point')
      return { residuals, ease: Infinity, accept: () => this.accept(whole, true) };
    // Twice the length turns four times as far from a straight line.
    const ease = 4 * (1 - cosine) < 1 - STRAIGHT ? 1 : 0;
    return { residuals, ease, accept: () => this.accept(whole, false) };
  }

  private accept(reached: OnPath<P>, isBifurcation: boolean): void {
    const { onStep, until, switchBranch } = this.options;
    const { state } = reached;
    if (isBifurcation) this.bifurcations.push(state);
    this.isAtSwitch = isBifurcation && !!switchBranch && this.bifurcations.length === 1;
    if (isBifurcation && !this.isAtSwitch)
      this.context.warn(
        `The path bifurcates at load ${rounded(state.load)}, and the solution beyond may be unstable.` +
          (switchBranch ? '' : ' To follow the other branch, set switchBranch, or add an imperfection.'),
      );
    this.policy.accept(reached, isBifurcation);
    this.tangent = reached.tangent;
    this.taken++;
    onStep?.(state, reached);
    this.isFinished = state.load === this.load || !!until?.(state);
  }

  position(): ReturnType<Driver['position']> {
    const { load, time } = this.last();
    return { step: this.number, load, time, fraction: Math.max(0, (load - this.first.load) / this.way) };
  }

  last(): State<P> {
    return this.policy.last;
  }

  stopped(): string {
    return `The path stopped at load ${rounded(this.last().load)}`;
  }
}

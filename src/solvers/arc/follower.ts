// One step of arc-length continuation after Riks: it goes along the tangent, and Newton's method corrects it in the
// normal plane. The load is an unknown, so the path can pass its maxima and minima.
import { InputError } from '../../../transforms/errors.js';
import { EvaluationError } from '../../assembly/diagnosis.js';
import { partOf, type Span, spanNamed } from '../../assembly/pattern.js';
import type { Problem } from '../../assembly/problem.js';
import type { State } from '../../assembly/terms.js';
import { multiply } from '../../linalg/sparse.js';
import { axpy, dot, maxNorm, norm } from '../../linalg/vectors.js';
import type { Context } from '../context.js';
import { criticalMode } from '../critical/pencil.js';
import { type Converged, type Direction, type Linearisation, NewtonError, type Steering } from '../iteration.js';
import { newtonIn, type NewtonLimits } from '../newton.js';
import { jacobianWithin } from '../newton/active-set.js';
import type { StepPolicy } from '../policy.js';
import { loadRate } from './load-rate.js';

export type Tangent = Required<Direction>;
export type OnPath<P> = Converged<P> & { tangent: Tangent };

export interface Aim {
  /** The step ends at this load instead of on the normal plane. */
  target?: number;
  /** Whether to look for a critical point within it. */
  isWatched?: boolean;
}

/** In the metric, the field's distance from the start counts as at most this many times the load's whole way. */
const REACH = 2;

/** A field whose share of a critical mode is below this cannot measure the branch. */
const UNMOVED = 1e-14;
/** The first step along a branch is made longer by this factor, at most so often. */
const WIDENING = 4;
const WIDENINGS = 24;

const plus = (a: Float64Array, factor: number, b: Float64Array): Float64Array => axpy(factor, b, a.slice());

export class Follower<P extends object> {
  iterations = 0;
  private readonly rate: ReturnType<typeof loadRate<P>>;
  /** The field whose change measures the path, with the load's. */
  private span: Span;
  /** Makes the field and the load weigh the same, whatever their units. */
  private weight = 1;

  constructor(
    private readonly context: Context,
    private readonly problem: Problem<unknown, P>,
    private readonly policy: StepPolicy<P>,
    private readonly options: NewtonLimits & { field?: string },
  ) {
    this.span = spanNamed(problem.spans, options.field ?? problem.spans[0].name);
    this.rate = loadRate(problem);
  }

  /** The unit tangent at the start, on the side of `way`, the change of the load. It also sets the metric. */
  begin(dt: number, way: number): Tangent {
    const { problem, policy } = this;
    const start = policy.reload({ ...policy.begun, time: policy.begun.time + dt, dt }, policy.begun.load);
    const slope = this.slope(start, jacobianWithin(problem, start, this.context.solverFor(problem)));
    const motion = { increment: slope.increment, load: 0 };
    this.weight = 0.5 / this.dot(motion, motion);
    if (!Number.isFinite(this.weight))
      throw new InputError(
        `The load does not move the field "${this.span.name}" at the start, so arc length has no scale.`,
      );
    return this.unit(slope, { increment: new Float64Array(problem.size), load: way });
  }

  /**
   * Once the field has moved much further than its first slope foretold, as a column's does when it buckles, steps are
   * measured against that distance. Returns the tangent in the new metric.
   */
  adapt(tangent: Tangent, origin: State<P>, way: number): Tangent {
    const [now, then] = [this.policy.last, origin].map((state) => state.fields[this.span.name]);
    const slope = norm(axpy(-1, then, now.slice())) / (REACH * Math.abs(way));
    this.weight = Math.min(this.weight, 1 / slope ** 2);
    return this.normalised(tangent);
  }

  private normalised({ increment, load }: Tangent): Tangent {
    const length = Math.sqrt(this.dot({ increment, load }, { increment, load }));
    return { increment: increment.map((x) => x / length), load: load / length };
  }

  dot(a: Tangent, b: Tangent): number {
    const sum = dot(partOf(a.increment, this.span), partOf(b.increment, this.span));
    return (this.weight * sum + a.load * b.load) / 2;
  }

  /** d(unknowns)/d(load) along the path. */
  private slope(state: State<P>, { matrix, solve }: Linearisation): Tangent {
    const { residual, prescribed } = this.rate(state, this.policy.reload);
    return { increment: plus(prescribed, -1, solve(plus(residual, 1, multiply(matrix, prescribed)))), load: 1 };
  }

  private unit(slope: Tangent, ahead: Tangent): Tangent {
    const load = (this.dot(slope, ahead) < 0 ? -1 : 1) / Math.sqrt(this.dot(slope, slope));
    return { increment: slope.increment.map((x) => load * x), load };
  }

  step(along: Tangent, length: number, dt: number, { target, isWatched }: Aim = {}): OnPath<P> {
    const { context, problem, policy, options } = this;
    const { begun, reload } = policy;
    let slope = along;
    const steer: Steering<P> = (state, increment, linear) => {
      slope = this.slope(state, linear);
      const load = target === undefined ? -this.dot(along, { increment, load: 0 }) / this.dot(along, slope) : 0;
      return { increment: plus(increment, load, slope.increment), load };
    };
    const start = reload({ ...begun, time: begun.time + dt, dt }, target ?? begun.load + length * along.load);
    try {
      const ahead = along.increment.map((x) => length * x);
      const guidance = { steer, reload, inspector: isWatched ? policy.inspector(start, false) : undefined };
      const converged = newtonIn(context, problem, problem.update(start, ahead), options, guidance);
      this.iterations += converged.iterations;
      return { ...converged, tangent: this.unit(slope, along) };
    } catch (error) {
      if (error instanceof NewtonError) this.iterations += Math.max(0, error.residuals.length - 1);
      throw error instanceof EvaluationError ? new NewtonError('not finite', [], error) : error;
    }
  }

  /**
   * The first step along the branch that leaves the path at a bifurcation. It goes along the critical mode, and so far
   * that the load changes by more than `enough`. The metric then makes that distance a step of the given length.
   */
  leave(length: number, dt: number, enough: number): OnPath<P> {
    const { context, problem, policy } = this;
    const mode = criticalMode(problem, policy.last, jacobianWithin(problem, policy.last, context.solverFor(problem)));
    if (maxNorm(partOf(mode, this.span)) < UNMOVED)
      this.span = problem.spans.find((span) => maxNorm(partOf(mode, span)) === 1)!;
    const step = (): OnPath<P> =>
      this.step(this.normalised({ increment: mode, load: 0 }), length, dt, { isWatched: true });
    let reached = step();
    for (let k = 0; k < WIDENINGS && Math.abs(reached.state.load - policy.last.load) < enough; k++) {
      this.weight /= WIDENING ** 2;
      try {
        reached = step();
      } catch (error) {
        if (!(error instanceof NewtonError)) throw error;
        this.weight *= WIDENING ** 2;
        break;
      }
    }
    return reached;
  }
}

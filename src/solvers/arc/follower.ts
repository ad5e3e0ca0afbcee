// One step of arc-length continuation after Riks: it goes along the tangent, and Newton's method corrects it in the
// normal plane. The load is an unknown, so the path can pass its maxima and minima.
import { InputError, unknownName } from '../../../transforms/errors.js';
import { EvaluationError } from '../../assembly/diagnosis.js';
import type { Problem } from '../../assembly/problem.js';
import type { State } from '../../assembly/terms.js';
import { multiply } from '../../linalg/sparse.js';
import { axpy } from '../../linalg/vectors.js';
import type { Context } from '../context.js';
import { type Converged, type Direction, type Linearisation, NewtonError, type Steering } from '../iteration.js';
import { linearise } from '../linear.js';
import { newtonIn, type NewtonLimits } from '../newton.js';
import type { StepPolicy } from '../policy.js';
import { loadRate } from './load-rate.js';

export type Tangent = Required<Direction>;
export type OnPath<P> = Converged<P> & { tangent: Tangent };

const plus = (a: Float64Array, factor: number, b: Float64Array): Float64Array => axpy(factor, b, a.slice());

export class Follower<P extends object> {
  iterations = 0;
  private readonly rate: ReturnType<typeof loadRate<P>>;
  private readonly field: string;
  private readonly range: [number, number];
  /** Makes the field and the load weigh the same, whatever their units. */
  private weight = 1;

  constructor(
    private readonly context: Context,
    private readonly problem: Problem<unknown, P>,
    private readonly options: NewtonLimits & { field?: string },
  ) {
    const names = problem.spans.map(({ name }) => name);
    this.field = options.field ?? names[0];
    const span = problem.spans[names.indexOf(this.field)];
    if (!span) throw unknownName('field', this.field, names);
    this.range = [span.start, span.start + span.nodes * span.components];
    this.rate = loadRate(problem);
  }

  /** The unit tangent at the start, on the side of `way`, the change of the load. It also sets the metric. */
  begin(policy: StepPolicy<P>, dt: number, way: number): Tangent {
    const { problem } = this;
    const start = policy.reload({ ...policy.begun, time: policy.begun.time + dt, dt }, policy.begun.load);
    const slope = this.slope(policy, start, linearise(problem, start, this.context.solverFor(problem)));
    const motion = { increment: slope.increment, load: 0 };
    this.weight = 0.5 / this.dot(motion, motion);
    if (!Number.isFinite(this.weight))
      throw new InputError(
        `The load does not move the field "${this.field}" at the start, so arc length has no scale.`,
      );
    return this.unit(slope, { increment: new Float64Array(problem.size), load: way });
  }

  dot(a: Tangent, b: Tangent): number {
    const [first, end] = this.range;
    let sum = 0;
    for (let i = first; i < end; i++) sum += a.increment[i] * b.increment[i];
    return (this.weight * sum + a.load * b.load) / 2;
  }

  /** d(unknowns)/d(load) along the path. */
  private slope(policy: StepPolicy<P>, state: State<P>, { matrix, solve }: Linearisation): Tangent {
    const { residual, prescribed } = this.rate(state, policy.reload);
    return { increment: plus(prescribed, -1, solve(plus(residual, 1, multiply(matrix, prescribed)))), load: 1 };
  }

  private unit(slope: Tangent, ahead: Tangent): Tangent {
    const load = (this.dot(slope, ahead) < 0 ? -1 : 1) / Math.sqrt(this.dot(slope, slope));
    return { increment: slope.increment.map((x) => load * x), load };
  }

  /** With a `target` the step ends at that load instead of on the normal plane. */
  step(policy: StepPolicy<P>, along: Tangent, length: number, dt: number, target?: number): OnPath<P> {
    const { context, problem, options } = this;
    const { begun, reload } = policy;
    let slope = along;
    const steer: Steering<P> = (state, increment, linear) => {
      slope = this.slope(policy, state, linear);
      const load = target === undefined ? -this.dot(along, { increment, load: 0 }) / this.dot(along, slope) : 0;
      return { increment: plus(increment, load, slope.increment), load };
    };
    const start = reload({ ...begun, time: begun.time + dt, dt }, target ?? begun.load + length * along.load);
    try {
      const ahead = along.increment.map((x) => length * x);
      const converged = newtonIn(context, problem, problem.update(start, ahead), options, { steer, reload });
      this.iterations += converged.iterations;
      return { ...converged, tangent: this.unit(slope, along) };
    } catch (error) {
      if (error instanceof NewtonError) this.iterations += Math.max(0, error.residuals.length - 1);
      throw error instanceof EvaluationError ? new NewtonError('not finite', [], error) : error;
    }
  }
}

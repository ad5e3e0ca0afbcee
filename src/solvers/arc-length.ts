// Arc-length continuation after Riks: a step goes along the tangent, and Newton's method corrects it in the normal
// plane. The load is an unknown, so the path can pass its maxima and minima.
import { InputError, requireKeys, SolveError, unknownName } from '../../transforms/errors.js';
import { EvaluationError } from '../assembly/diagnosis.js';
import { withFixedCaptures } from '../assembly/integrand.js';
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';
import { multiply } from '../linalg/sparse.js';
import type { Converged, Direction, Linearisation, Steering } from './iteration.js';
import { linearise, SingularSystemError } from './linear.js';
import { loadRate } from './load-rate.js';
import { monitor } from './monitor.js';
import { newton, NewtonError } from './newton.js';
import { checkSteps, type Solution, type SolveOptions, StoppedError } from './stepping.js';

export interface ArcLengthOptions<P> extends Omit<SolveOptions<P>, 'duration' | 'parameters' | 'onStep'> {
  /** Called with each converged state. */
  onStep?(state: State<P>, step: Converged<P>): void;
  /** The longest step is as long as one that would change the load by 1/`steps` of the way at the start; 20 by default. */
  steps?: number;
  /** 50 times `steps` by default. */
  maxSteps?: number;
  /** The field whose change measures the path, with the load's; the first by default. */
  field?: string;
  /** Ends the path before the load is reached. */
  until?(state: State<P>): boolean;
}

/** A solution reached by `arcLength`, with the limit points on its way. */
export interface Path<P> extends Solution<P> {
  /** The states at which the load turned back. */
  limits: State<P>[];
}

type Tangent = Required<Direction>;
type Reached<P> = Converged<P> & { tangent: Tangent };

const optionNames = 'from load steps maxSteps maxCuts field until onStep tolerance maxIterations solver'.split(' ');
/** The cosine of the largest turn in one step. */
const STRAIGHT = 0.95;
/** A turn that so short a step does not resolve is a corner, as at the onset of yield or contact. */
const CORNER = 2 ** -5;

const plus = (a: Float64Array, factor: number, b: Float64Array): Float64Array => a.map((x, i) => x + factor * b[i]);

class Follower<P extends object> {
  iterations = 0;
  readonly first: Tangent;
  private readonly rate: ReturnType<typeof loadRate<P>>;
  private readonly range: [number, number];
  /** Makes the field and the load weigh the same at the start, whatever their units. */
  private readonly weight: number = 1;

  constructor(
    private readonly problem: Problem<unknown, P>,
    private readonly options: ArcLengthOptions<P>,
    start: State<P>,
    way: number,
  ) {
    const names = problem.spans.map(({ name }) => name);
    const { field = names[0] } = options;
    const span = problem.spans[names.indexOf(field)];
    if (!span) throw unknownName('unknown field', field, names);
    this.range = [span.start, span.start + span.nodes * span.components];
    this.rate = loadRate(problem);
    const slope = this.slope(start, linearise(problem, start, options.solver));
    const motion = { increment: slope.increment, load: 0 };
    this.weight = 0.5 / this.dot(motion, motion);
    if (!Number.isFinite(this.weight))
      throw new InputError(`The load does not move the field "${field}" at the start, so arc length has no scale.`);
    this.first = this.unit(slope, { increment: new Float64Array(problem.size), load: way });
  }

  dot(a: Tangent, b: Tangent): number {
    let sum = 0;
    for (let [i] = this.range; i < this.range[1]; i++) sum += a.increment[i] * b.increment[i];
    return (this.weight * sum + a.load * b.load) / 2;
  }

  /** d(unknowns)/d(load) along the path. */
  private slope(state: State<P>, { matrix, solve }: Linearisation): Tangent {
    const { residual, prescribed } = this.rate(state);
    return { increment: plus(prescribed, -1, solve(plus(residual, 1, multiply(matrix, prescribed)))), load: 1 };
  }

  private unit(slope: Tangent, ahead: Tangent): Tangent {
    const load = (this.dot(slope, ahead) < 0 ? -1 : 1) / Math.sqrt(this.dot(slope, slope));
    return { increment: slope.increment.map((x) => load * x), load };
  }

  /** One step from a begun state. With a `target` it ends at that load instead of on the normal plane. */
  step(begun: State<P>, along: Tangent, length: number, dt: number, target?: number): Reached<P> {
    let slope = along;
    const steer: Steering<P> = (state, increment, linear) => {
      slope = this.slope(state, linear);
      const load = target === undefined ? -this.dot(along, { increment, load: 0 }) / this.dot(along, slope) : 0;
      return { increment: plus(increment, load, slope.increment), load };
    };
    const at = { ...begun, load: target ?? begun.load + length * along.load, time: begun.time + dt, dt };
    try {
      const ahead = along.increment.map((x) => length * x);
      const converged = newton(this.problem, this.problem.update(at, ahead), this.options, steer);
      this.iterations += converged.iterations;
      return { ...converged, tangent: this.unit(slope, along) };
    } catch (error) {
      if (error instanceof NewtonError) this.iterations += Math.max(0, error.residuals.length - 1);
      throw error instanceof EvaluationError ? new NewtonError('not finite', [], error) : error;
    }
  }
}

/** The most extreme state within a step over which the load turned, by false position on the tangent's load. */
function limitWithin<P>(step: (fraction: number) => Reached<P>, start: Tangent, end: Reached<P>): State<P> {
  const ends = [
    { at: 0, slope: start.load },
    { at: 1, slope: end.tangent.load },
  ];
  let best = end.state;
  try {
    for (let k = 0, slope = Infinity; k < 8 && Math.abs(slope) > 1e-5; k++) {
      const [a, b] = ends;
      const at = a.at + ((b.at - a.at) * a.slope) / (a.slope - b.slope);
      const { state, tangent } = step(at);
      slope = tangent.load;
      ends[slope * start.load > 0 ? 0 : 1] = { at, slope };
      if ((state.load - best.load) * start.load > 0) best = state;
    }
  } catch (error) {
    // At the limit itself the Jacobian is singular.
    if (!(error instanceof NewtonError)) throw error;
  }
  return best;
}

function follow<P extends object>(problem: Problem<unknown, P>, options: ArcLengthOptions<P>): Path<P> {
  const { from = problem.start, load = 1, steps = 20, maxSteps = 50 * steps, maxCuts = 12, onStep, until } = options;
  const way = load - from.load;
  if (!way || !Number.isFinite(way)) throw new InputError(`The load to reach must differ from ${from.load}.`);
  const path: Omit<Path<P>, 'iterations' | 'assemblySeconds'> = { state: from, residuals: [], limits: [] };
  const stopped = (reason: StoppedError['reason'], why: string): SolveError =>
    new StoppedError(
      `The path stopped at load ${+path.state.load.toPrecision(6)} (${reason}). ${why}`,
      reason,
      path.state,
    );
  let begun = problem.advance(from);
  let follower: Follower<P>;
  try {
    follower = new Follower(problem, options, { ...begun, dt: 1 / steps }, way);
  } catch (error) {
    throw error instanceof SingularSystemError ? stopped('singular', error.message) : error;
  }
  const longest = Math.abs(way) / steps;
  for (let tangent = follower.first, size = 1; ;) {
    const start = begun;
    const step = (part: number, target?: number): Reached<P> =>
      follower.step(start, tangent, part * size * longest, (part * size) / steps, target);
    const report = (state: State<P>) => ({
      step: start.step,
      load: state.load,
      time: state.time,
      fraction: Math.max(0, (state.load - from.load) / way),
    });
    let reached: Reached<P>;
    try {
      reached = step(1);
      const beyond = (reached.state.load - load) / way;
      const turn = follower.dot(tangent, reached.tangent);
      if (turn < STRAIGHT && size > CORNER) {
        size /= 2;
        continue;
      }
      if (beyond > -1e-9) reached = step((load - start.load) / (reached.state.load - start.load), load);
      else if (tangent.load * reached.tangent.load < 0) path.limits.push(limitWithin(step, tangent, reached));
      if (4 * (1 - turn) < 1 - STRAIGHT) size = Math.min(1, 2 * size);
    } catch (error) {
      if (!(error instanceof NewtonError)) throw error;
      monitor.step({ ...report(start), residuals: error.residuals, cut: error.reason });
      if ((size /= 2) >= 2 ** -maxCuts) continue;
      throw stopped(error.reason, error.message);
    }
    path.state = reached.state;
    tangent = reached.tangent;
    path.residuals.push(reached.residuals);
    monitor.step({ ...report(path.state), residuals: reached.residuals });
    onStep?.(path.state, reached);
    if (path.state.load === load || until?.(path.state))
      return { ...path, iterations: follower.iterations, assemblySeconds: problem.system.fastestTangent };
    if (path.residuals.length >= maxSteps)
      throw stopped('too many iterations', `After ${maxSteps} steps it has not reached load ${load}, and may never.`);
    begun = problem.advance(path.state);
  }
}

/** Follows the path of solutions through its limit points, until it first reaches the load. */
export function arcLength<F, P extends object>(problem: Problem<F, P>, options: ArcLengthOptions<P> = {}): Path<P> {
  requireKeys('option', options, optionNames);
  checkSteps(options);
  return monitor.guard(() => withFixedCaptures(() => follow(problem, options)));
}

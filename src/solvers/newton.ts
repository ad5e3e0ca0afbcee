// Newton's method with a watchdog: full steps first, since the residual of a stiff structure often rises on the way to
// the root, and a line search from the best iterate if they lead nowhere.
import { InputError, isRetriable } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';
import { EvaluationError } from '../assembly/diagnosis.js';
import { withFixedCaptures } from '../assembly/integrand.js';
import { checkSolved } from '../assembly/schemas.js';
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';
import { completed } from '../linalg/ranks.js';
import { multiply } from '../linalg/sparse.js';
import { axpy, scale } from '../linalg/vectors.js';
import { type Converged, type Direction, NewtonError, type Reload, type Steering } from './iteration.js';
import { linearise, SingularSystemError } from './linear.js';
import { type Context, contextFor, contextOptions, runIn, solverOption, throwIfInterrupted } from './context.js';
import { Scales } from './scales.js';

/** A most, which may be Infinity. */
export const aLimit = is.kind<number>('a number from 0 up', (value) => typeof value === 'number' && value >= 0);

/** How far Newton's method is to go. */
export const newtonLimits = is.record('option', {
  /** The residual to reach, relative to the forces of the step; 1e-10 by default. */
  tolerance: is.optional(is.nonNegative),
  /** 30 by default. */
  maxIterations: is.optional(aLimit),
});
export type NewtonLimits = is.Infer<typeof newtonLimits>;

export const newtonOptions = is.record('option', {
  ...newtonLimits.shape,
  ...solverOption.shape,
  ...contextOptions.shape,
});
/** The tolerance, the linear solver and the context of Newton's method. */
export type NewtonOptions = is.Infer<typeof newtonOptions>;

/** What a driver may add to one call of Newton's method. */
interface Guidance<P> {
  steer?: Steering<P>;
  reload?: Reload<P>;
}

interface Iterate<P> {
  state: State<P>;
  /** The residual of the free unknowns, and its norm by field. */
  free: Float64Array;
  norms: number[];
  size: number;
  /** The norm of the residual with its reactions. */
  forces: number;
  /** Whether the prescribed values are met. */
  feasible: boolean;
}

type Start<P> = Pick<Iterate<P>, 'state' | 'feasible'>;

/** Full steps that may pass with neither a new best residual nor progress back towards it. */
const PATIENCE = 5;
const SMALLEST_STEP = 2 ** -10;
/** Rounding is told from nonlinearity by a step this many times as long. */
const FAR = 1000;
/** Within rounding, at most so many steps are taken; and how small a share of the solution the last must be. */
const REFINEMENTS = 12;
const ACCURATE = 1e-6;
const USABLE = 1e-3;

const plus = (a: Float64Array, factor: number, b: Float64Array): Float64Array => axpy(factor, b, a.slice());

class Iteration<P extends object> {
  readonly residuals: number[] = [];
  private scales!: Scales;
  private first = 0;
  /** The relative sizes of the steps that were taken within rounding. */
  private readonly refinements: number[] = [];

  constructor(
    private readonly context: Context,
    private readonly problem: Problem<unknown, P>,
    private readonly options: NewtonLimits,
    private readonly steer?: Steering<P>,
    private readonly reload: Reload<P> = (state, load) => ({ ...state, load }),
  ) {}

  private measured(state: State<P>, residual: Float64Array, feasible: boolean): Iterate<P> {
    const free = this.problem.reduction.restrict(residual);
    const norms = this.scales.ofFree(free);
    return { state, free, norms, size: Math.hypot(...norms), forces: this.scales.ofFull(residual), feasible };
  }

  /** Newton's direction, and the iterate as its linear model sees it: with the prescribed values' change as a load. */
  private direction(state: State<P>, tolerance: number): Direction & { from: Iterate<P> } {
    const { problem } = this;
    const linear = linearise(problem, state, this.context.solverFor(problem));
    const gap = problem.gap(state);
    const feasible = gap.every((x) => x === 0);
    const load = feasible
      ? linear.residual
      : plus(linear.residual, 1, completed(linear.share, multiply(linear.share, gap)));
    const plain = plus(gap, -1, linear.solve(load, { tolerance: this.steer ? undefined : tolerance }));
    const direction = this.steer?.(state, plain, linear) ?? { increment: plain };
    if (!this.scales) {
      const scales = (this.scales = new Scales(problem, linear.share));
      const [now, step] = [problem.unknowns(state), direction.increment].map((values) => scales.sizes(values));
      scales.weigh(now.map((size, f) => size + step[f]));
    }
    return { ...direction, from: this.measured(state, load, feasible) };
  }

  private along(
    { state }: Iterate<P>,
    { increment, load = 0 }: Direction,
    length: number,
  ): Iterate<P> | EvaluationError {
    try {
      const moved = this.problem.update(
        this.reload(state, state.load + length * load),
        scale(length, increment.slice()),
      );
      return this.measured(moved, this.problem.residual(moved), length === 1);
    } catch (error) {
      if (error instanceof EvaluationError) return error;
      throw error;
    }
  }

  /** The longest of 1, ½, ¼, … that can be evaluated and, when `searching`, lowers the residual. */
  private step(from: Iterate<P>, direction: Direction, searching: boolean): Iterate<P> {
    let failure: EvaluationError | undefined;
    for (let length = 1; length >= (searching ? SMALLEST_STEP : 1 / 8); length /= 2) {
      const trial = this.along(from, direction, length);
      if (trial instanceof EvaluationError) failure ??= trial;
      else if (!searching || !from.feasible || trial.size <= (1 - 1e-4 * length) * from.size)
        return { ...trial, feasible: trial.feasible || from.feasible };
      else if (length === 1 && this.isRounding(from, direction, trial, 0)) return trial;
      // Part of a change of the prescribed values is what a shorter load step does better.
      if (failure && !from.feasible && length <= 1 / 2) break;
    }
    const stalled = {
      message: `No step along Newton's direction lowers the residual, which stays at ${this.last()} of its first value.`,
    };
    throw new NewtonError(failure ? 'not finite' : 'stalled', this.residuals, failure ?? stalled);
  }

  /**
   * Whether only rounding keeps the residual above `enough`: a field's did not fall, and yet the problem is linear over
   * a far longer step, so that exact arithmetic would have brought it down.
   */
  private isRounding(from: Iterate<P>, direction: Direction, to: Iterate<P>, enough: number): boolean {
    const open = to.norms.flatMap((size, f) => (size > enough ? [f] : []));
    if (!from.feasible || open.some((f) => to.norms[f] < 0.1 * from.norms[f])) return false;
    const misfitAt = (length: number): Float64Array | undefined => {
      const far = this.along(from, direction, length);
      return far instanceof EvaluationError ? undefined : plus(far.free, length - 1, from.free);
    };
    const isSmall = (misfit: Float64Array, factor: number): boolean => {
      const norms = this.scales.ofFree(misfit);
      return open.every((f) => norms[f] <= 0.05 * factor * Math.min(Math.max(from.norms[f], to.norms[f]), from.size));
    };
    const misfit = misfitAt(FAR);
    if (!misfit || !isSmall(misfit, FAR ** 2)) return false;
    if (isSmall(misfit, FAR)) return true;
    // A slender structure is not linear that far. A misfit that grows as the square is as harmless over one step.
    const twice = misfitAt(2 * FAR);
    return !!twice && isSmall(plus(twice, -4, misfit), 2 * FAR);
  }

  private last(): string {
    return (this.residuals.at(-1) ?? 1).toPrecision(2);
  }

  /** One iteration, and whether it ends the solve. */
  private iterate(
    at: Start<P>,
    searching: boolean,
  ): { from: Iterate<P>; to: Iterate<P>; reason?: Converged<P>['reason'] } {
    const { tolerance = 1e-10 } = this.options;
    const { residuals } = this;
    // The linear solve need only keep pace with the quadratic fall of the residual.
    const fallen = Math.min(1, residuals.at(-1) ?? 1);
    const { from, ...direction } = this.direction(
      at.state,
      Math.min(1e-4, 1e-3 * Math.max(fallen, tolerance / fallen)),
    );
    from.feasible ||= at.feasible;
    if (!residuals.length) {
      this.first = from.size;
      residuals[0] = from.size && 1;
    }
    const to = this.step(from, direction, searching);
    this.first ||= to.size;
    residuals.push(to.size && to.size / this.first);
    this.context.iteration(residuals);
    throwIfInterrupted(this.context);
    if (!to.feasible) return { from, to };

    const enough = tolerance * Math.max(this.first, to.forces);
    // The error that is left in the unknowns, if the next step shrinks as the residual did.
    const left = to.size && this.scales.ofIncrement(direction.increment) * Math.min(1, to.size / from.size);
    if (to.size <= enough && left <= 100 * tolerance) return { from, to, reason: 'tolerance' };
    // A start that is a root to the last digit leaves no residual to reduce.
    const mayRest = residuals.length === 2 || this.refinements.length > 0;
    const atRest = mayRest && from.feasible && from.size <= 8 * Number.EPSILON && to.size <= tolerance;
    const rounding = atRest || this.isRounding(from, direction, to, enough);
    return { from, to, reason: rounding && this.isSettled(direction, to) ? 'round-off' : undefined };
  }

  /** The rounding of stiff equations can hide an error in a soft mode, which further steps still remove. */
  private isSettled({ increment }: Direction, to: Iterate<P>): boolean {
    // A larger residual is the rounding of loads that cancel, and the solution is zero.
    if (to.size > 100 * Number.EPSILON) return true;
    const change = this.scales.ofIncrement(increment);
    if (change <= ACCURATE) return true;
    const shrinking = change < (this.refinements.at(-1) ?? Infinity);
    const count = this.refinements.push(change);
    if (count < REFINEMENTS && shrinking) return false;
    // Among several fields, one may be zero and change by all of its rounding errors.
    if (this.problem.spans.filter(({ name }) => !this.problem.fields[name].multiplier).length > 1) return true;
    if (count < REFINEMENTS && change > USABLE) return false;
    const doubt = `rounding leaves the solution uncertain by about 1e${Math.round(Math.log10(change))} of its size`;
    if (change > USABLE)
      throw new InputError(
        `The problem is too ill-conditioned: ${doubt}. Avoid very slender cells and large penalties.`,
      );
    this.context.warn(`The problem is ill-conditioned: ${doubt}.`);
    return true;
  }

  run(start: State<P>): Converged<P> {
    const { maxIterations = 30 } = this.options;
    const { residuals } = this;
    let at: Start<P> = { state: start, feasible: false };
    let best: Iterate<P> | undefined;
    // `lowest` is the least residual since the best one: while that halves, the steps are on their way back.
    let searching = false;
    let idle = 0;
    let lowest = 0;
    while (residuals.length <= maxIterations) {
      try {
        const { from, to, reason } = this.iterate(at, searching);
        if (reason) return { state: to.state, iterations: residuals.length - 1, residuals, reason };
        best ??= [from, to].find(({ feasible }) => feasible);
        if (best && (to.size <= best.size || this.refinements.length)) {
          best = to;
          idle = 0;
        } else if (best) {
          const returning = idle > 0 && to.size < lowest / 2;
          lowest = idle ? Math.min(lowest, to.size) : to.size;
          if (!returning) idle += to.size > 1e12 * best.size ? PATIENCE : 1;
        }
        at = to;
      } catch (error) {
        // Full steps may wander to where there is no value or no slope.
        if (!isRetriable(error) || searching || !idle) throw error;
        idle = PATIENCE;
      }
      if (!searching && idle >= PATIENCE) {
        at = best!;
        searching = true;
      }
    }
    const message = `The residual is still ${this.last()} of its first value after ${maxIterations} iterations.`;
    throw new NewtonError('too many iterations', residuals, { message });
  }
}

function converge<P extends object>(iteration: Iteration<P>, state: State<P>): Converged<P> {
  try {
    return withFixedCaptures(() => iteration.run(state));
  } catch (error) {
    if (error instanceof NewtonError || !isRetriable(error)) throw error;
    if (error instanceof SingularSystemError) throw new NewtonError('singular', iteration.residuals, error);
    if (error instanceof EvaluationError) throw new NewtonError('not finite', iteration.residuals, error);
    throw new NewtonError('linear solver', iteration.residuals, error);
  }
}

/** `newton` for a driver that has its context already. */
export function newtonIn<F, P extends object>(
  context: Context,
  problem: Problem<F, P>,
  from: State<P>,
  limits: NewtonLimits = {},
  { steer, reload }: Guidance<P> = {},
): Converged<P> {
  const run = (by?: Steering<P>): Converged<P> => converge(new Iteration(context, problem, limits, by, reload), from);
  return context.newton({ problem, from, solver: context.solverFor(problem), steer, reload, run });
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

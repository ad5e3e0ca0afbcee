// The steps of `solve`: equal ones in load, time and parameters, each reached exactly, through shorter ones if need be.
import { InputError, unknownName } from '../../transforms/errors.js';
import { numbersOf } from '../assembly/inputs.js';
import { filled } from '../assembly/point.js';
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';
import { alternate } from './alternate.js';
import type { Context } from './context.js';
import { type Driver, endOfStep, type Outcome, rounded, type Step } from './controller.js';
import { type Converged, type Finding, NewtonError } from './iteration.js';
import { newtonIn } from './newton.js';
import { StepPolicy } from './policy.js';
import { extrapolated } from './predictor.js';
import type { SolveOptions } from './stepping.js';

/** A step that fails this often is tried without the predictor, in case that misleads. */
const MISLEADING = 2;
/** As a fraction of a step: a critical point within so short a one is given by a single load. */
const CLOSE = 2 ** -6;

const warnings: Record<Finding, (where: string) => string> = {
  'critical point': (where) =>
    `The path bifurcates ${where}, and the solution beyond may be unstable. To follow the other branch, add an imperfection, or use arcLength with switchBranch.`,
  snap: (where) => `The solution snaps to another branch ${where}. arcLength follows the path between the two.`,
};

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

export class EqualSteps<P extends object> implements Driver {
  readonly policy: StepPolicy<P>;
  iterations = 0;
  private readonly steps: number;
  private readonly path: ReturnType<typeof pathOf<P>>;
  /** How many of the equal steps lie behind, and where the latest attempt ended. */
  private done = 0;
  private end = 0;
  private number = 0;
  private failures = 0;
  /** The converged steps that were rejected and still lie ahead, the nearest last. */
  private ahead: { end: number; state: State<P> }[] = [];
  /** Whether the path has ended at a limit point, so that the next step jumps to the nearest of those. */
  private mustJump = false;
  /** Whether a critical point has been located, after which steps end on multiples of their length again. */
  private isOffGrid = false;

  constructor(
    private readonly context: Context,
    private readonly problem: Problem<unknown, P>,
    private readonly options: SolveOptions<P>,
  ) {
    const { from = problem.start, steps = 1, criticalPoints } = options;
    this.steps = steps;
    this.path = pathOf(from, options);
    // Alternating solves never have the whole Jacobian.
    this.policy = new StepPolicy(context, problem, from, {
      ...options,
      criticalPoints: options.alternate ? false : criticalPoints,
    });
  }

  next(length: number): Step | undefined {
    if (this.done === this.steps) return undefined;
    const landing = this.mustJump ? this.ahead.pop() : undefined;
    this.mustJump = false;
    this.number = this.policy.begun.step;
    this.end = landing?.end ?? this.endFor(this.policy.length(length));
    // A jump that fails ends the solve, as the shortest step would.
    return { length: landing ? 0 : this.end - this.done, solve: () => this.solve(landing?.state) };
  }

  private endFor(length: number): number {
    if (!this.isOffGrid) return endOfStep(this.done, length);
    const grid = 2 ** Math.floor(Math.log2(length));
    return grid * (Math.floor(this.done / grid) + 1);
  }

  private converge(landing?: State<P>): Converged<P> {
    const { context, problem, options, policy } = this;
    const start = policy.start(this.path(this.end / this.steps));
    if (options.alternate) return alternate(context, problem, start, options.alternate, options);
    const predicted = this.failures < MISLEADING ? extrapolated(problem, policy.last, start) : undefined;
    const guess = landing ? policy.withUnknowns(start, landing) : predicted;
    const isLastChance = policy.isShortest(this.end - this.done);
    return newtonIn(context, problem, start, options, {
      guess,
      isLastChance,
      inspector: policy.inspector(start, !guess),
    });
  }

  private solve(landing?: State<P>): Outcome {
    const length = this.end - this.done;
    let converged: Converged<P>;
    try {
      converged = this.converge(landing);
    } catch (error) {
      if (!(error instanceof NewtonError)) throw error;
      this.iterations += Math.max(0, error.residuals.length - 1);
      this.failures++;
      this.mustJump = !landing && this.policy.isShortest(length) && this.ahead.length > 0;
      if (this.mustJump) return { residuals: error.residuals, cause: error.reason };
      throw error;
    }
    this.iterations += converged.iterations;
    const { residuals, state } = converged;
    const judgement = landing ? { finding: 'snap' as const, shorten: false } : this.policy.judge(converged, length);
    if (!judgement) return { residuals, accept: () => this.accept(converged) };
    if (!judgement.shorten) {
      // The short steps have served only to locate the point.
      const isLocated = !!landing || !!converged.finding;
      this.isOffGrid ||= isLocated;
      return {
        residuals,
        ease: isLocated ? Infinity : undefined,
        accept: () => this.accept(converged, judgement.finding, !!landing),
      };
    }
    this.ahead.push({ end: this.end, state });
    return { residuals, cause: judgement.finding };
  }

  private accept(converged: Converged<P>, finding?: Finding, isJump = false): void {
    const { state } = converged;
    if (finding) this.context.warn(warnings[finding](this.placeOf(finding, state, isJump)));
    this.done = this.end;
    this.failures = 0;
    this.ahead = this.ahead.filter(({ end }) => end > this.done);
    this.policy.accept(converged, !!finding);
    this.options.onStep?.(state, { ...converged, whole: Number.isInteger(this.done) });
  }

  /** Where the step that ends in this state has passed a critical point. A jump leaves from the limit point itself. */
  private placeOf(finding: Finding, state: State<P>, isJump: boolean): string {
    const isClose = isJump || this.end - this.done <= CLOSE;
    if (!isClose) return `between ${this.place(this.last())} and ${this.place(state)}`;
    return `at ${this.place(finding === 'snap' ? this.last() : state)}`;
  }

  /** "load 0.5", with the time and the parameters if those are stepped. */
  private place({ load, time, parameters }: State<P>): string {
    const parts = [`load ${rounded(load)}`];
    if (this.options.duration !== undefined) parts.push(`time ${rounded(time)}`);
    for (const name of Object.keys(this.options.parameters ?? {}))
      parts.push(`${name} = ${JSON.stringify(parameters[name as keyof P])}`);
    return parts.join(', ');
  }

  position(): ReturnType<Driver['position']> {
    const { load, time } = this.path(this.end / this.steps);
    return { step: this.number, load, time, fraction: this.done / this.steps };
  }

  last(): State<P> {
    return this.policy.last;
  }

  stopped(): string {
    return `The solve stopped after ${this.place(this.last())}`;
  }
}

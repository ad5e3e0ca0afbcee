// What a problem asks of its steps. Every driver goes through this, so that none can miss a hook.
import * as is from '../../transforms/schema.js';
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';
import type { Context } from './context.js';
import { CriticalWatch } from './critical/watch.js';
import type { Converged, Finding } from './iteration.js';
import type { Inspector } from './newton/iterate.js';
import { noteTrend } from './predictor.js';

export const policyOptions = is.record('option', {
  /** How often a step may be halved; 12 by default. */
  maxCuts: is.optional(is.limit),
  /** False turns the search for critical points and snaps off. */
  criticalPoints: is.optional(is.boolean),
});

/** As a fraction of a step. Truncation errors go with its square, and rounding errors with the inverse of that. */
const SETTLING_STEP = 2 ** -10;
/** As a fraction of a step. What a problem's `leaps` still objects to in so short a step is a snap of the structure. */
const SHORTEST_LEAP = 2 ** -6;
/** Past this many halvings, rounding would decide on which side of a critical point a step ends. */
const MOST_BISECTIONS = 20;
/** A softening material passes critical points by the hundred, and each costs some twenty short steps. */
const MOST_PASSED = 3;

type Target<P> = Pick<State<P>, 'load' | 'time'> & Partial<Pick<State<P>, 'parameters'>>;

/** What a converged step has passed, and whether a shorter step should be tried for that. */
export interface Judgement {
  finding: Finding;
  shorten: boolean;
}

/** Newton's method itself calls the problem's `validate`. */
export class StepPolicy<P extends object> {
  readonly maxCuts: number;
  private advanced?: State<P>;
  private watch?: CriticalWatch<P>;
  private passed = 0;

  /** `last` is the last converged state, or the start. */
  constructor(
    context: Context,
    private readonly problem: Problem<unknown, P>,
    public last: State<P>,
    { maxCuts = 12, criticalPoints = true, parameters }: is.Infer<typeof policyOptions> & { parameters?: object },
  ) {
    this.maxCuts = maxCuts;
    if (criticalPoints) this.watch = new CriticalWatch(context, problem, !!parameters);
  }

  /** The last state with its point variables and known fields advanced, as the next step begins. */
  get begun(): State<P> {
    this.advanced ??= this.problem.advance(this.last);
    return this.advanced;
  }

  /** The controller's length, or less while a time integrator finds its rates. */
  length(wanted: number): number {
    return this.begun.step <= this.problem.settling ? Math.min(wanted, SETTLING_STEP) : wanted;
  }

  /** Whether a step of this length is too short to be halved for a critical point. */
  isShortest(length: number): boolean {
    return length / 2 < 2 ** -Math.min(this.maxCuts, MOST_BISECTIONS);
  }

  /** The state from which Newton's method solves for a target. */
  start(target: Target<P>): State<P> {
    const state = { ...this.begun, ...target, dt: target.time - this.begun.time };
    return this.problem.definition.prepare?.(state) ?? state;
  }

  /** An iterate at another load. What `prepare` sets is set for that load, and the unknowns stay. */
  readonly reload = (state: State<P>, load: number): State<P> => {
    if (!this.problem.definition.prepare) return { ...state, load };
    return this.withUnknowns(this.start({ load, time: state.time }), state);
  };

  /** The start of a step with the unknowns of another state, and the point variables that move with those. */
  withUnknowns(start: State<P>, other: State<P>): State<P> {
    const fields = { ...start.fields };
    for (const { name } of this.problem.spans) fields[name] = other.fields[name];
    const points = this.problem.system.terms.map(({ move }, k) => (move ? other : start).points[k]);
    return { ...start, fields, points };
  }

  /** What looks for a critical point in a step from `start`. It is `isPlain` if Newton's method begins right there. */
  inspector(start: State<P>, isPlain: boolean): Inspector<P> | undefined {
    const { last } = this;
    // The unloaded state has taken no step, so it borrows the length of this one.
    const before = last.step ? last : { ...this.begun, dt: start.dt };
    return this.watch?.inspector({ before, start, isPlain });
  }

  judge({ state, finding }: Converged<P>, length: number): Judgement | undefined {
    if (finding) return { finding, shorten: !this.isShortest(length) };
    if (!this.problem.definition.leaps?.(this.begun, state)) return undefined;
    return { finding: 'snap', shorten: length > Math.max(SHORTEST_LEAP, 2 ** -this.maxCuts) };
  }

  /** Goes on from a state. `hasPassed` tells that a critical point or a snap was located before it. */
  accept(converged: Converged<P>, hasPassed: boolean): void {
    noteTrend(this.problem, this.last, converged);
    this.watch?.accept();
    if (hasPassed) this.passed++;
    if (this.passed >= MOST_PASSED) this.watch = undefined;
    this.last = converged.state;
    this.advanced = undefined;
  }
}

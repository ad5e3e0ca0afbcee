// What a problem asks of each of its steps. Every driver goes through this, so that none can miss a hook.
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';

/** As a fraction of a step. Truncation errors go with its square, and rounding errors with the inverse of that. */
const SETTLING_STEP = 2 ** -10;
/** As a fraction of a step. A change of branch that is still there in so short a step is a snap of the structure. */
const SNAP_STEP = 2 ** -6;

type Target<P> = Pick<State<P>, 'load' | 'time'> & Partial<Pick<State<P>, 'parameters'>>;

/** The step that follows a converged state. Newton's method itself calls the problem's `validate`. */
export class StepPolicy<P extends object> {
  /** The converged state with its point variables and known fields advanced. */
  readonly begun: State<P>;

  constructor(
    private readonly problem: Problem<unknown, P>,
    last: State<P>,
    private readonly maxCuts: number,
  ) {
    this.begun = problem.advance(last);
  }

  /** The controller's length, or less while a time integrator finds its rates. */
  length(wanted: number): number {
    return this.begun.step <= this.problem.settling ? Math.min(wanted, SETTLING_STEP) : wanted;
  }

  /** The state from which Newton's method solves for a target. */
  start(target: Target<P>): State<P> {
    const state = { ...this.begun, ...target, dt: target.time - this.begun.time };
    return this.problem.definition.prepare?.(state) ?? state;
  }

  /** An iterate at another load. What `prepare` sets is set for that load, and the unknowns stay. */
  readonly reload = (state: State<P>, load: number): State<P> => {
    if (!this.problem.definition.prepare) return { ...state, load };
    const prepared = this.start({ load, time: state.time });
    const fields = { ...prepared.fields };
    for (const { name } of this.problem.spans) fields[name] = state.fields[name];
    const points = this.problem.system.terms.map(({ move }, k) => (move ? state : prepared).points[k]);
    return { ...prepared, fields, points };
  };

  /** Why a converged step of this length should be shorter, if it should. */
  objection(end: State<P>, length: number): string | undefined {
    if (length <= Math.max(SNAP_STEP, 2 ** -this.maxCuts)) return undefined;
    return this.problem.definition.leaps?.(this.begun, end) ? 'too far' : undefined;
  }
}

// The converged states of a solve, in bounded memory: those that were dropped are solved for again.
import { instantOf } from '../../assembly/inputs.js';
import type { Instant, State } from '../../assembly/terms.js';
import { alternate } from '../../solvers/alternate.js';
import type { Context } from '../../solvers/context.js';
import { newtonIn } from '../../solvers/newton.js';
import { extrapolated, noteTrend } from '../../solvers/predictor.js';
import type { Stage } from '../definition.js';
import { runStage } from '../stage.js';
import type { AnyProblem } from './variation.js';

/** The start is state 0, and step n leads to state n. */
export class History {
  private readonly steps: { instant: Instant; stage: Stage<object> }[] = [];
  private readonly kept = new Map<number, State>();
  private stride = 1;
  last: State;

  constructor(
    private readonly problem: AnyProblem,
    readonly start: State,
    private readonly checkpoints: number,
  ) {
    this.last = start;
    this.kept.set(0, start);
  }

  get length(): number {
    return this.steps.length;
  }

  /** Half of the checkpoints are spread evenly over the steps so far; the others serve the way back. */
  add(state: State, stage: Stage<object>): void {
    this.last = state;
    this.steps.push({ instant: instantOf(state), stage });
    if (this.length % this.stride === 0) this.kept.set(this.length, state);
    if (this.kept.size <= Math.max(2, this.checkpoints / 2)) return;
    this.stride *= 2;
    for (const k of this.kept.keys()) if (k % this.stride) this.kept.delete(k);
  }

  /** State n, from the one before it. */
  private after(context: Context, before: State, n: number): State {
    const known = n === this.length ? this.last : this.kept.get(n);
    if (known) return known;
    const { instant, stage } = this.steps[n - 1];
    const { problem } = this;
    const start = { ...problem.advance(before), ...instant };
    const converged = runStage(context, stage, (own) => {
      if (stage.alternate) return alternate(own, problem, start, stage.alternate, stage);
      return newtonIn(own, problem, start, stage, { guess: extrapolated(problem, before, start) });
    });
    noteTrend(problem, before, converged);
    return converged.state;
  }

  *forwards(context: Context): Generator<[State, number]> {
    let state = this.start;
    for (let n = 1; n <= this.length; n++) {
      state = this.after(context, state, n);
      yield [state, n];
    }
  }

  /** Where the checkpoints run out, gaps are bisected, which holds log₂ of their length more (Griewank 1992). */
  *backwards(context: Context): Generator<[State, number]> {
    const stack = [...new Map([...this.kept, [this.length, this.last]])];
    let wanted = this.length;
    while (wanted > 0) {
      const [top, topState] = stack.at(-1)!;
      if (top === wanted) {
        stack.pop();
        yield [topState, wanted];
        wanted--;
        continue;
      }
      const room = this.checkpoints - this.kept.size - stack.filter(([k]) => !this.kept.has(k)).length;
      const end = top + Math.ceil((wanted - top) / Math.max(2, room));
      let state = topState;
      for (let n = top + 1; n <= end; n++) state = this.after(context, state, n);
      stack.push([end, state]);
    }
  }
}

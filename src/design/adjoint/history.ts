// The converged states of a solve, in bounded memory: those that were dropped are solved for again.
import { instantOf } from '../../assembly/inputs.js';
import type { Instant, State } from '../../assembly/terms.js';
import { newton, type NewtonOptions } from '../../solvers/newton.js';
import type { AnyProblem } from './variation.js';

/** The start is state 0, and step n leads to state n. */
export class History {
  private readonly steps: { instant: Instant; options: NewtonOptions }[] = [];
  private readonly kept = new Map<number, State>();
  private stride = 1;
  last: State;

  constructor(
    private readonly problem: AnyProblem,
    readonly start: State,
    private readonly checkpoints: number,
  ) {
    this.kept.set(0, (this.last = start));
  }

  get length(): number {
    return this.steps.length;
  }

  /** Half of the checkpoints are spread evenly over the steps so far; the others serve the way back. */
  add(state: State, options: NewtonOptions): void {
    const n = this.steps.push({ instant: instantOf((this.last = state)), options });
    if (n % this.stride === 0) this.kept.set(n, state);
    if (this.kept.size <= Math.max(2, this.checkpoints / 2)) return;
    this.stride *= 2;
    for (const k of this.kept.keys()) if (k % this.stride) this.kept.delete(k);
  }

  private after(before: State, n: number): State {
    const { instant, options } = this.steps[n - 1];
    const known = n === this.length ? this.last : this.kept.get(n);
    return known ?? newton(this.problem, { ...this.problem.advance(before), ...instant }, options).state;
  }

  *forwards(): Generator<[State, number]> {
    for (let state = this.start, n = 1; n <= this.length; n++) yield [(state = this.after(state, n)), n];
  }

  /** Where the checkpoints run out, gaps are bisected, which holds log₂ of their length more (Griewank 1992). */
  *backwards(): Generator<[State, number]> {
    const stack = [...new Map([...this.kept, [this.length, this.last]])];
    for (let wanted = this.length; wanted > 0;) {
      let [n, state] = stack.at(-1)!;
      if (n === wanted) {
        stack.pop();
        yield [state, wanted--];
        continue;
      }
      const room = this.checkpoints - this.kept.size - stack.filter(([k]) => !this.kept.has(k)).length;
      for (const end = n + Math.ceil((wanted - n) / Math.max(2, room)); n < end;) state = this.after(state, ++n);
      stack.push([n, state]);
    }
  }
}

// How far to go along Newton's direction. Full steps come first, since the residual of a stiff structure often rises on
// the way to the root. A watchdog (Chamberlain et al. 1982) returns to the best iterate if they lead nowhere, and a line
// search takes over from there.
import { EvaluationError } from '../../assembly/diagnosis.js';
import type { Reduction } from '../../assembly/reduction.js';
import { NewtonError } from '../iteration.js';
import type { Convergence, Iterate, Line } from './convergence.js';
import { withoutOvershoot } from './overshoot.js';

/** Full steps that may pass with neither a new best residual nor progress back towards it. */
const PATIENCE = 5;
/** A residual this many times the best one has diverged. */
const DIVERGED = 1e12;
/** The shortest fraction of a step: one that only has to have a value, and one in a line search. */
const SHORTEST_FULL = 2 ** -3;
const SHORTEST_SEARCHED = 2 ** -10;
/** Armijo's condition: the share of the promised decrease that a step must bring. */
const DECREASE = 1e-4;

export class Watchdog<P extends object> {
  private isSearching = false;
  private best?: Iterate<P>;
  /** The full steps since the best iterate that brought no progress. */
  private idle = 0;
  /** The least residual since the best one. While that halves, the steps are on their way back. */
  private lowest = 0;

  /** With the problem's `reduction`, steps that overshoot are shortened from the start. */
  constructor(
    private readonly convergence: Convergence<P>,
    private readonly reduction?: Reduction,
  ) {}

  /** The longest of 1, ½, ¼, … that can be evaluated and, in a line search, lowers the residual. */
  step(line: Line<P>): Iterate<P> {
    const { from } = line;
    const shortest = this.isSearching ? SHORTEST_SEARCHED : SHORTEST_FULL;
    let failure: EvaluationError | undefined;
    for (let length = 1; length >= shortest; length /= 2) {
      const trial = line.at(length);
      if (trial instanceof EvaluationError) failure ??= trial;
      else if (this.reduction && !this.isSearching && from.feasible)
        return withoutOvershoot(line, this.reduction, trial, length);
      else if (this.accepts(line, trial, length)) return trial;
      // Part of a change of the prescribed values is what a shorter load step does better.
      if (failure && !from.feasible && length <= 1 / 2) break;
    }
    const { residuals } = this.convergence;
    if (failure) throw new NewtonError('not finite', residuals, failure);
    const message = `No step along Newton's direction lowers the residual, which stays at ${residuals.at(-1)!.toPrecision(2)} of its first value.`;
    throw new NewtonError('stalled', residuals, { message });
  }

  private accepts(line: Line<P>, trial: Iterate<P>, length: number): boolean {
    const { from } = line;
    if (!this.isSearching || !from.feasible) return true;
    if (trial.size <= (1 - DECREASE * length) * from.size) return true;
    return length === 1 && this.convergence.isRounding(line, trial);
  }

  /** The iterate to go on from after a step: its end, or the best one if patience has run out. */
  next(from: Iterate<P>, to: Iterate<P>): Iterate<P> {
    this.best ??= [from, to].find(({ feasible }) => feasible);
    if (!this.best) return to;
    if (to.size <= this.best.size || this.convergence.isRefining) {
      this.best = to;
      this.idle = 0;
      return to;
    }
    const isReturning = this.idle > 0 && to.size < this.lowest / 2;
    this.lowest = this.idle ? Math.min(this.lowest, to.size) : to.size;
    if (!isReturning) this.idle += to.size > DIVERGED * this.best.size ? PATIENCE : 1;
    return this.idle >= PATIENCE ? (this.retreat() ?? to) : to;
  }

  /** The best iterate, from which a line search begins; undefined unless full steps have wandered from it. */
  retreat(): Iterate<P> | undefined {
    if (this.isSearching || !this.idle) return undefined;
    this.isSearching = true;
    return this.best;
  }
}

// The designs that an optimiser tries: each is solved once, from the one before, and the best is kept.
import { isRetriable } from '../../../transforms/errors.js';
import type { Context } from '../../solvers/context.js';
import { type Evaluation, outputsOf, rowsOf } from '../evaluation.js';
import type { Evaluator } from '../evaluator.js';
import { flat } from '../flat.js';
import type { Attempt } from './record.js';
import { type Condition, conditionsOf, type Scaling } from './scaling.js';

export interface Trial {
  z: Float64Array;
  evaluation: Evaluation;
  /** The value of each condition, and the largest violation. */
  conditions: number[];
  violation: number;
  /** By scaled variables: the objective's gradient, then that of each condition. */
  rows?: Float64Array[];
}

const same = (a: Float64Array, b: Float64Array): boolean => a.every((x, k) => x === b[k]);

export class Search {
  readonly conditions: Condition[];
  readonly initial: Trial;
  best: Trial;
  /** The last that was solved. */
  latest: Trial;
  history: Attempt[] = [];
  /** Failed trials in a row. */
  failures = 0;
  onAttempt = (): void => {};
  private failed?: Float64Array;
  /** The context of trials, whose progress is reported by the trial and not by the step. */
  private readonly quiet: Context;

  constructor(
    context: Context,
    private readonly evaluator: Evaluator,
    private readonly scaling: Scaling,
    private readonly options: { feasibility: number; warm: boolean },
  ) {
    this.quiet = { ...context, step() {}, iteration() {} };
    const evaluation = evaluator.evaluate(context, evaluator.definition.variables);
    const rows = this.scaledGradients(context, evaluation);
    this.conditions = conditionsOf(evaluator.definition, evaluation, rows);
    const trial = this.trialOf(scaling.scaled(flat(evaluation.variables)), evaluation);
    this.initial = { ...trial, rows: this.conditionRows(rows) };
    this.best = this.initial;
    this.latest = this.initial;
    this.history.push({ objective: evaluation.objective, violation: trial.violation });
  }

  private scaledGradients(context: Context, evaluation: Evaluation): Float64Array[] {
    return rowsOf(this.evaluator.gradients(context, evaluation)).map((row) => this.scaling.gradient(row));
  }

  private trialOf(z: Float64Array, evaluation: Evaluation): Trial {
    const outputs = outputsOf(evaluation);
    const conditions = this.conditions.map(({ output, limit, unit }) => (outputs[output] - limit) / unit);
    const violation = conditions.reduce(
      (most, c, k) => Math.max(most, this.conditions[k].equality ? Math.abs(c) : c),
      0,
    );
    return { z, evaluation, conditions, violation };
  }

  private conditionRows(rows: Float64Array[]): Float64Array[] {
    return [rows[0], ...this.conditions.map(({ output, unit }) => rows[output].map((slope) => slope / unit))];
  }

  isFeasible({ violation }: Trial): boolean {
    return violation <= this.options.feasibility;
  }

  /** Solves for a design without counting it. Throws if that fails. */
  visit(context: Context, z: Float64Array): Trial {
    const { evaluator, best } = this;
    const near = this.options.warm ? this.latest.evaluation : undefined;
    const variables = evaluator.shaped(this.scaling.unscaled(z));
    const trial = this.trialOf(z.slice(), evaluator.evaluate(context, variables, near));
    this.latest = trial;
    const better = this.isFeasible(best)
      ? this.isFeasible(trial) && trial.evaluation.objective < best.evaluation.objective
      : trial.violation < best.violation;
    if (better) this.best = trial;
    return trial;
  }

  /** Whether `at` would solve anything. */
  isNew(z: Float64Array): boolean {
    return ![this.latest.z, this.best.z, this.failed].some((known) => known && same(known, z));
  }

  /** Undefined if the design is invalid, or its solve fails, or it is asked for a gradient and has none. */
  at(z: Float64Array, withGradient: boolean): Trial | undefined {
    if (this.failed && same(this.failed, z)) return undefined;
    const fresh = this.isNew(z);
    let trial: Trial | undefined;
    try {
      trial = fresh ? this.visit(this.quiet, z) : [this.latest, this.best].find((known) => same(known.z, z))!;
      if (withGradient && !trial.rows)
        trial.rows = this.conditionRows(this.scaledGradients(this.quiet, trial.evaluation));
      if (!fresh) return trial;
      this.history.push({ objective: trial.evaluation.objective, violation: trial.violation });
      this.failures = 0;
    } catch (error) {
      if (!isRetriable(error)) throw error;
      this.history.push({ failure: error.message });
      this.failed = z.slice();
      trial = undefined;
      this.failures++;
    }
    this.onAttempt();
    return trial;
  }
}

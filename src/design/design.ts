// A design as the user holds it: its arguments are checked here, and the work is the evaluator's.
import * as is from '../../transforms/schema.js';
import type { Problem } from '../assembly/problem.js';
import { contextFor, type ContextOptions, contextOptions } from '../solvers/context.js';
import type { AnyProblem } from './adjoint/variation.js';
import type { DesignDefinition, Numbers, Plain, Quantity } from './definition.js';
import type { Evaluation } from './evaluation.js';
import { Evaluator } from './evaluator.js';
import { checkDesign } from './schemas.js';

export interface EvaluateOptions<P, V, Q> extends ContextOptions {
  /** A steady problem starts from this solution instead of from zero load. */
  near?: Evaluation<P, V, Q>;
}

const evaluateOptions = is.recordFor<EvaluateOptions<object, Numbers, object>>('option', {
  near: is.optional(is.made('an evaluation', (value) => typeof value.gradients === 'function')),
  ...contextOptions.shape,
});

const evaluators = new WeakMap<object, Evaluator>();

export const evaluatorOf = (design: object): Evaluator => evaluators.get(design)!;

export const aDesign = is.made<Design>(
  'a design',
  (value) => evaluators.has(value),
  () => 'Make it with design(problem, { … }).',
);

/** Variables, an objective and constraints on a problem, as `design` makes them. */
export class Design<F = unknown, P extends object = object, V = Numbers, Q = object> {
  /** Turns a flat vector into variables. */
  readonly shaped: (numbers: ArrayLike<number>) => Plain<V>;

  constructor(
    readonly problem: Problem<F, P>,
    readonly definition: DesignDefinition<F, P, V, Q>,
  ) {
    checkDesign(problem, definition);
    const evaluator = new Evaluator(problem as unknown as AnyProblem, definition as unknown as DesignDefinition);
    evaluators.set(this, evaluator);
    this.shaped = evaluator.shaped as typeof this.shaped;
  }

  /** Solves for one design, by default the initial one. */
  evaluate(
    variables: Plain<V> | V = this.definition.variables,
    options: EvaluateOptions<P, V, Q> = {},
  ): Evaluation<P, V, Q> {
    is.check(evaluateOptions, options, 'The options of evaluate');
    const { near, ...inherited } = options as unknown as EvaluateOptions<object, Numbers, object>;
    const evaluation = evaluatorOf(this).evaluate(contextFor(options), variables as Numbers, near, inherited);
    return evaluation as unknown as Evaluation<P, V, Q>;
  }
}

/** States what may change in a problem and what is wanted of it. Every derivative comes from the source. */
export const design = <F, P extends object, V extends Numbers, Q extends Record<string, Quantity<F, P>>>(
  problem: Problem<F, P>,
  definition: DesignDefinition<NoInfer<F>, NoInfer<P>, V, Q>,
): Design<F, P, V, Q> => new Design(problem, definition);

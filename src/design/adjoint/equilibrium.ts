// The derivative of one Newton solve, by the implicit function theorem. Its result is u = u₀ + lift(g − u₀) + E y with
// Eᵀ R(u) = 0, for the first guess u₀ and the prescribed values g.
import { forEachUnknown } from '../../assembly/prescribed.js';
import type { State } from '../../assembly/terms.js';
import { axpy, scale } from '../../linalg/vectors.js';
import type { Context } from '../../solvers/context.js';
import { type Fitting, fittingOf, type OfPosition } from './fitting.js';
import { TrueJacobian } from './linear.js';
import { pullResidual, pushResidual } from './residual.js';
import { type AnyProblem, isZero, joined, split, type Variation, type Varied } from './variation.js';

export class Equilibrium {
  /** For each support whose values can change. */
  private readonly fittings: (Fitting | undefined)[];

  constructor(
    private readonly problem: AnyProblem,
    private readonly varied: Varied,
  ) {
    const parameters = { template: problem.start.parameters, varied: varied.parameters };
    this.fittings = problem.supports.map(({ given: { value = 0 }, space, trace, components }) => {
      if (typeof value === 'function') return fittingOf(space, trace, components, value, parameters);
      if (value === 0 || !space.rational || !varied.geometry) return undefined;
      const ramped: OfPosition = (_, { load }) =>
        typeof value === 'number' ? load * value : value.map((v) => load * v);
      return fittingOf(space, trace, components, ramped, parameters);
    });
  }

  /** Gives a direction the changes of the prescribed values. Returns its unknown fields, whose memory it shares. */
  private pushSupports(state: State, direction: Variation): Float64Array {
    const { problem } = this;
    const du = joined(problem, direction.fields);
    const gap = new Float64Array(problem.size);
    problem.supports.forEach((support, s) => {
      const columns = this.fittings[s]?.push(state, direction);
      forEachUnknown(support, (i, j, k) => {
        gap[i] = (columns?.[j][k] ?? 0) - du[i];
      });
    });
    axpy(1, problem.reduction.lift(gap), du);
    Object.assign(direction.fields, split(problem, du));
    return du;
  }

  /** The transpose of `pushSupports`. `ubar` shares the memory of the unknown fields of `bar`. */
  private pullSupports(state: State, ubar: Float64Array, bar: Variation): void {
    const { reduction, supports, spans, fields } = this.problem;
    // What the free unknowns have left is the error of the linear solve.
    if (spans.every(({ name }) => !fields[name].space.extraction)) for (const i of reduction.leading) ubar[i] = 0;
    const gap = reduction.liftTransposed(ubar);
    axpy(-1, gap, ubar);
    // The later of two supports holds, and so takes the derivative.
    for (let s = supports.length - 1; s >= 0; s--) {
      const columns = supports[s].components.map(() => new Float64Array(supports[s].trace.nodes.length));
      forEachUnknown(supports[s], (i, j, k) => {
        columns[j][k] = gap[i];
        gap[i] = 0;
      });
      this.fittings[s]?.pull(state, columns, bar);
    }
  }

  /** From changes of the step's start to changes of its converged state, in place. */
  push(context: Context, state: State, directions: readonly Variation[]): void {
    const { problem } = this;
    const changes = directions.map((direction) => this.pushSupports(state, direction));
    const residuals = directions.map((direction) => pushResidual(problem, state, direction));
    const corrections = new TrueJacobian(context, problem, state, this.varied, false).solve(residuals);
    for (const [k, du] of changes.entries()) axpy(-1, corrections[k], du);
  }

  /** From derivatives with respect to the converged state to those with respect to the step's start, in place. */
  pull(context: Context, state: State, bars: readonly Variation[]): void {
    const { problem } = this;
    const loaded = bars.map((bar) => ({ bar, ubar: joined(problem, bar.fields) })).filter(({ ubar }) => !isZero(ubar));
    const jacobian = new TrueJacobian(context, problem, state, this.varied, true);
    const adjoints = jacobian.solve(loaded.map(({ ubar }) => ubar));
    for (const [k, { bar, ubar }] of loaded.entries()) {
      Object.assign(bar.fields, split(problem, ubar));
      pullResidual(problem, state, scale(-1, adjoints[k]), bar);
      this.pullSupports(state, ubar, bar);
    }
  }
}

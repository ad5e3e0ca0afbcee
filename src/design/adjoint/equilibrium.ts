// The derivative of one Newton solve, by the implicit function theorem. Its result is u = u₀ + lift(g − u₀) + E y with
// Eᵀ R(u) = 0, for the first guess u₀ and the prescribed values g.
import { SolveError } from '../../../transforms/errors.js';
import { forEachUnknown } from '../../assembly/prescribed.js';
import type { State } from '../../assembly/terms.js';
import { axpy, scale } from '../../linalg/vectors.js';
import type { Context } from '../../solvers/context.js';
import type { Linearisation } from '../../solvers/iteration.js';
import { linearise, SingularSystemError } from '../../solvers/linear.js';
import { type Fitting, fittingOf, type OfPosition } from './fitting.js';
import { pullResidual, pushResidual } from './residual.js';
import { type AnyProblem, isZero, joined, split, type Variation, type Varied } from './variation.js';

/** The relative residual of the linear solves, which is that of Newton's method. */
const TOLERANCE = 1e-10;

export class Equilibrium {
  /** For each support whose values can change. */
  private readonly fittings: (Fitting | undefined)[];

  constructor(
    private readonly problem: AnyProblem,
    varied: Varied,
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

  /** Solves with the tangent at the state, which is factorised when it is first needed. */
  private solverAt(context: Context, state: State, transpose: boolean): (b: Float64Array) => Float64Array {
    let linear: Linearisation | undefined;
    return (b) => {
      try {
        linear ??= linearise(this.problem, state, context.solverFor(this.problem));
        return linear.solve(b, { transpose, tolerance: TOLERANCE });
      } catch (error) {
        if (!(error instanceof SingularSystemError)) throw error;
        throw new SolveError(
          `There is no gradient, as the tangent at load ${state.load} is singular: a limit point, a bifurcation or a mechanism. ${error.message}`,
        );
      }
    };
  }

  /** From changes of the step's start to changes of its converged state, in place. */
  push(context: Context, state: State, directions: readonly Variation[]): void {
    const { problem } = this;
    const solve = this.solverAt(context, state, false);
    for (const direction of directions) {
      const du = joined(problem, direction.fields);
      const gap = new Float64Array(problem.size);
      problem.supports.forEach((support, s) => {
        const columns = this.fittings[s]?.push(state, direction);
        forEachUnknown(support, (i, j, k) => {
          gap[i] = (columns?.[j][k] ?? 0) - du[i];
        });
      });
      axpy(1, problem.reduction.lift(gap), du);
      // The fields share the memory of du, and so follow its change below.
      Object.assign(direction.fields, split(problem, du));
      axpy(-1, solve(pushResidual(problem, state, direction)), du);
    }
  }

  /** From derivatives with respect to the converged state to those with respect to the step's start, in place. */
  pull(context: Context, state: State, bars: readonly Variation[]): void {
    const { problem } = this;
    const { reduction, supports } = problem;
    const solve = this.solverAt(context, state, true);
    const plain = problem.spans.every(({ name }) => !problem.fields[name].space.extraction);
    for (const bar of bars) {
      const ubar = joined(problem, bar.fields);
      if (isZero(ubar)) continue;
      // The fields share the memory of ubar, and so do the changes below.
      Object.assign(bar.fields, split(problem, ubar));
      pullResidual(problem, state, scale(-1, solve(ubar)), bar);
      // What the free unknowns have left is the error of the linear solve.
      if (plain) for (const i of reduction.leading) ubar[i] = 0;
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
  }
}

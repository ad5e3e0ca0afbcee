// Linear solves with a problem's Jacobian, whose failures name a field, a node or a point.
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';
import { SolveError } from '../../transforms/errors.js';
import { type LinearSolver, SingularMatrixError } from '../linalg/solver.js';
import type { Linearisation } from './iteration.js';

export class SingularSystemError extends SolveError {
  override name = 'SingularSystemError';
}

export function linearise<P extends object>(
  problem: Problem<unknown, P>,
  state: State<P>,
  solver: LinearSolver,
): Linearisation {
  const { reduction } = problem;
  const { residual, matrix: share } = problem.tangent(state, solver.distributed);
  let whole = share.partial ? undefined : share;
  const explained = <T>(attempt: () => T): T => {
    try {
      return attempt();
    } catch (error) {
      problem.system.checkTangent(state);
      if (!(error instanceof SingularMatrixError)) throw error;
      const unknown = problem.describe(reduction.leading[error.index]);
      throw new SingularSystemError(
        `The system is singular: nothing holds ${unknown}. Is a support or a prescribed value missing, or a stiffness zero?`,
      );
    }
  };
  if (reduction.size) explained(() => solver.prepare({ ...reduction.matrix(share), partial: share.partial }));
  const solve: Linearisation['solve'] = (b, options) =>
    reduction.expand(
      reduction.size ? explained(() => solver.solve(reduction.restrict(b), options)) : new Float64Array(0),
    );
  return {
    residual,
    share,
    solve,
    get matrix() {
      whole ??= problem.tangent(state).matrix;
      return whole;
    },
  };
}

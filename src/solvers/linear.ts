// Linear solves with a problem's Jacobian, whose failures name a field, a node or a point.
import { InputError, SolveError } from '../../transforms/errors.js';
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';
import { completed } from '../linalg/ranks.js';
import { type LinearSolver, SingularMatrixError, type SolveOptions } from '../linalg/solver.js';
import { multiply, type SparseMatrix } from '../linalg/sparse.js';
import { axpy } from '../linalg/vectors.js';
import type { Linearisation } from './iteration.js';

export class SingularSystemError extends SolveError {
  override name = 'SingularSystemError';
}

/** The residual and the Jacobian at a state. The matrices last until the problem's next tangent. */
export class Jacobian<P extends object> implements Linearisation {
  readonly residual: Float64Array;
  readonly share: SparseMatrix;
  /** Over the free unknowns. */
  readonly reduced: SparseMatrix;
  /** What the solver was last given: `reduced`, or that changed for bounds or against singularity. */
  prepared: SparseMatrix;
  /** The free unknowns that bounds hold, which a solve leaves at zero. */
  held?: Uint8Array;
  private whole?: SparseMatrix;

  constructor(
    private readonly problem: Problem<unknown, P>,
    private readonly state: State<P>,
    readonly solver: LinearSolver,
  ) {
    const { residual, matrix } = problem.tangent(state, solver.distributed);
    this.residual = residual;
    this.share = matrix;
    this.reduced = { ...problem.reduction.matrix(matrix), partial: matrix.partial };
    this.prepared = this.reduced;
  }

  get matrix(): SparseMatrix {
    this.whole ??= this.share.partial ? this.problem.tangent(this.state).matrix : this.share;
    return this.whole;
  }

  private explained<T>(attempt: () => T): T {
    const { problem } = this;
    try {
      return attempt();
    } catch (error) {
      problem.system.checkTangent(this.state);
      if (!(error instanceof SingularMatrixError)) throw error;
      const unknown = problem.describe(problem.reduction.leading[error.index]);
      throw new SingularSystemError(
        `The system is singular: nothing holds ${unknown}. Is a support or a prescribed value missing, or a stiffness zero?`,
      );
    }
  }

  prepare(matrix = this.reduced): void {
    this.prepared = matrix;
    if (matrix.pattern.rows) this.explained(() => this.solver.prepare(matrix));
  }

  /** From a right-hand side to a solution, both over the free unknowns. */
  readonly solveFree: Linearisation['solve'] = (b, options) => {
    if (!b.length) return b;
    const x = this.explained(() => this.solver.solve(b, options));
    if (x?.length !== b.length) throw new InputError(`A linear solver must return ${b.length} numbers at once.`);
    return x;
  };

  private solveUnheld(free: Float64Array, options?: SolveOptions): Float64Array {
    const { held } = this;
    const rightHandSide = held ? free.map((value, j) => (held[j] ? 0 : value)) : free;
    return this.problem.reduction.expand(this.solveFree(rightHandSide, options));
  }

  readonly solve: Linearisation['solve'] = (b, options) =>
    this.solveUnheld(this.problem.reduction.restrict(b), options);

  /** Roughly, and up to its sign, the step that would remove a residual of the free unknowns. */
  correction(free: Float64Array): Float64Array {
    return this.solveUnheld(free, { tolerance: 1e-2 });
  }

  /** A residual as the linear model sees it: with a change of the prescribed values as a further load. */
  loaded(residual: Float64Array, gap: Float64Array): Float64Array {
    if (gap.every((x) => x === 0)) return residual;
    return axpy(1, completed(this.share, multiply(this.share, gap)), residual.slice());
  }
}

export function linearise<P extends object>(
  problem: Problem<unknown, P>,
  state: State<P>,
  solver: LinearSolver,
): Linearisation {
  const jacobian = new Jacobian(problem, state, solver);
  jacobian.prepare();
  return jacobian;
}

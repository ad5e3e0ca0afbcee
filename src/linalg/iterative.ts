import { InputError, SolveError } from '../../transforms/errors.js';
import { checkMatrix, type LinearSolver, prepared } from './contract.js';
import { equilibrate, type Scaling } from './scaling.js';
import { incompleteFactors, type Preconditioner } from './incomplete.js';
import { conjugateGradients, gmres, type Operator } from './krylov.js';
import { refineSolution } from './refinement.js';
import { diagonal, multiply, multiplyTransposed, type SparseMatrix } from './sparse.js';
import { axpy, norm } from './vectors.js';

export interface IterativeOptions {
  /** By default CG for a symmetric matrix, until it proves indefinite, and otherwise GMRES. */
  method?: 'cg' | 'gmres';
  /** For one solve. */
  maxIterations?: number;
  /** The length of a GMRES cycle. */
  restart?: number;
}

/** CG or GMRES, preconditioned by an incomplete factorisation. It does not look for singularity. */
export function iterativeSolver({ method, maxIterations = 5000, restart = 100 }: IterativeOptions = {}): LinearSolver {
  let state: { scaled: SparseMatrix; scaling: Scaling; factors: Preconditioner; definite: boolean } | undefined;
  const notDefinite = (): Error => new SolveError('CG needs a positive definite matrix, and this is not. Use GMRES.');
  return {
    prepare(A) {
      state = undefined;
      checkMatrix(A);
      if (method === 'cg' && !A.symmetric) throw new InputError('CG needs a matrix that is marked symmetric.');
      const scaled = { ...A, values: new Float64Array(A.values.length) };
      const scaling = equilibrate(A, scaled.values);
      const definite = method !== 'gmres' && A.symmetric && diagonal(A).every((value) => value > 0);
      if (method === 'cg' && !definite) throw notDefinite();
      state = { scaled, scaling, definite, factors: incompleteFactors(scaled, definite) };
    },
    solve(b, options = {}) {
      const system = prepared(state);
      const apply: Operator = (v) => (options.transpose ? multiplyTransposed : multiply)(system.scaled, v);
      const precondition: Operator = (v) => system.factors(v, options.transpose);
      let used = 0;

      function correct(r: Float64Array, reduction: number): Float64Array | undefined {
        if (system.definite) {
          const run = conjugateGradients(
            apply,
            precondition,
            r,
            (_, left) => ++used >= maxIterations || left <= reduction,
          );
          if (run.definite) return run.residual <= reduction ? run.x : undefined;
          if (method === 'cg') throw notDefinite();
          system.definite = false;
        }
        const x = new Float64Array(r.length);
        for (let rest = r; used < maxIterations; rest = axpy(-1, apply(x), r.slice())) {
          // Beyond this, rounding in the restarts could stall the iteration; refinement takes it further.
          const goal = (Math.max(reduction, 1e-8) * norm(r)) / norm(rest);
          const cycle = gmres(
            apply,
            precondition,
            rest,
            (k, left) => ++used >= maxIterations || left <= goal || k >= restart,
          );
          axpy(1, cycle.x, x);
          if (cycle.residual <= goal) return x;
          if (!(cycle.residual < 1)) break;
        }
        return undefined;
      }

      const x = refineSolution(system, b, options, correct);
      if (x) return x;
      throw new SolveError(
        `${system.definite ? 'CG' : 'GMRES'} did not converge in ${used} iterations. ` +
          'The matrix may be singular or too ill-conditioned: try the direct solver.',
      );
    },
  };
}

// PETSc as a linear solver: MUMPS, or multigrid for as long as it converges.
import { SolveError } from '../../../transforms/errors.js';
import {
  checkMatrix,
  checkRightHandSide,
  checkSolveOptions,
  type LinearSolver,
  prepared,
  type SolveOptions,
} from '../contract.js';
import { completed, onAnyRank, ranks } from '../ranks.js';
import { randomVector } from '../random.js';
import { diagonal, type SparseMatrix } from '../sparse.js';
import { maxNorm } from '../vectors.js';
import { checkRegular, refined } from './accuracy.js';
import { type Layout, plainLayout } from './layout.js';
import { Distributed } from './matrix.js';
import { isOurChoice, Method } from './method.js';
import { owners, start } from './session.js';
import { synchronise, PREPARE, SOLVE } from './world.js';

/** Where multigrid fails, a matrix of up to this many unknowns is factorised instead. */
const MOST_TO_FACTORISE = 500_000;
/** Beyond two, solvers keep their objects only while together they have at most this many unknowns. */
const MOST_KEPT = 200_000;
/** A smaller solver counts as having this many unknowns, which bounds the number of solvers kept. */
const LEAST_COUNTED = 4000;

export class PetscSolver implements LinearSolver {
  readonly distributed = true;
  private matrix?: Distributed;
  private method?: Method;
  private size = 0;
  private kind = { symmetric: false, positive: false };
  /** Whether the method was built for the present matrix. */
  private fresh = false;
  /** Whether multigrid has been given up. */
  private abandoned = false;
  private stale = false;
  private ready?: Distributed;

  constructor(private readonly layoutOf: (size: number) => Layout = plainLayout) {
    start();
  }

  /** Garbage collection comes too late and differs between ranks, so the solvers used longest ago are freed here. */
  private makeRoom(): void {
    owners.delete(this);
    const others = [...owners].filter((owner) => owner instanceof PetscSolver).reverse();
    let kept = 0;
    for (const [age, other] of others.entries()) {
      kept += Math.max(other.size, LEAST_COUNTED);
      if (age > 0 && kept > MOST_KEPT) other.release();
    }
    owners.add(this);
  }

  private renew(): Error | undefined {
    const { layout } = this.matrix!;
    this.method?.release();
    this.method = undefined;
    const multigrid = layout.multigrid && this.kind.positive && !this.abandoned;
    this.method = new Method(this.matrix!, { ...this.kind, multigrid });
    this.fresh = true;
    return checkRegular(this.matrix!, this.method, this.size);
  }

  /** After a failed iteration: multigrid built anew, and then a factorisation. Returns the error if neither helps. */
  private recover(error: Error | undefined): Error | undefined {
    if (!error || this.method!.direct) return error;
    if (!this.fresh) return this.recover(this.renew());
    if (!isOurChoice() || this.size > MOST_TO_FACTORISE) return error;
    this.abandoned = true;
    return this.renew();
  }

  private take(A: SparseMatrix): Error | undefined {
    this.size = A.pattern.rows;
    if (!this.matrix?.hasPatternOf(A)) this.release();
    this.makeRoom();
    this.matrix ??= new Distributed(A, this.layoutOf(this.size));
    const entries = completed(A, diagonal(A));
    const positive = A.symmetric && entries.every((entry) => entry > 0);
    this.matrix.fill(A, maxNorm(entries) || 1);
    if (this.stale) this.abandoned = false;
    const keep = this.method && !this.stale && positive === this.kind.positive;
    this.kind = { symmetric: A.symmetric, positive };
    this.stale = false;
    this.fresh = false;
    if (!keep) return this.recover(this.renew());
    this.method!.matrixChanged();
    return this.method!.direct ? checkRegular(this.matrix, this.method!, this.size) : undefined;
  }

  prepare(A: SparseMatrix): void {
    this.ready = undefined;
    let fault: unknown;
    try {
      checkMatrix(A);
    } catch (error) {
      fault = error;
    }
    if (onAnyRank(!!fault)) throw fault ?? new SolveError('The matrix holds a number that is not finite.');
    synchronise(PREPARE);
    const error = ranks.apart(() => this.take(A));
    // A factorisation that has failed once is not tried again by PETSc.
    if (error) {
      this.stale = true;
      throw error;
    }
    this.ready = this.matrix;
  }

  solve(b: Float64Array, options: SolveOptions = {}): Float64Array {
    const matrix = prepared(this.ready);
    checkRightHandSide(b, this.size);
    checkSolveOptions(options);
    synchronise(SOLVE);
    const outcome = ranks.apart(() => {
      for (;;) {
        const x = refined(matrix, this.method!, b, options);
        if (!(x instanceof Error)) return x;
        const error = this.recover(x);
        if (error) return error;
      }
    });
    if (outcome instanceof Error) throw outcome;
    return outcome;
  }

  /** Conjugate gradients solve for a random vector only if the matrix is definite. MUMPS counts its negative pivots. */
  negativePivots(): number | undefined {
    if (this.method!.isConjugateGradients)
      this.solve(randomVector(this.size), { tolerance: 0.01 / Math.sqrt(this.size) });
    // A solve that fails has changed the method.
    return this.method!.isConjugateGradients ? 0 : this.method!.negativePivots();
  }

  forget(): void {
    this.stale = true;
  }

  /** Frees PETSc's objects. The next `prepare` makes them again. */
  release(): void {
    this.method?.release();
    this.matrix?.release();
    this.method = undefined;
    this.matrix = undefined;
    this.ready = undefined;
    owners.delete(this);
  }
}

// A Krylov method and its preconditioner: the defaults, under the user's options.
import { SolveError } from '../../../transforms/errors.js';
import { ranks } from '../ranks.js';
import { call, destroy, type Handle, handleFrom, integerFrom, textFrom } from './library.js';
import type { Distributed } from './matrix.js';
import { option, setDefaults } from './session.js';
import { world } from './world.js';

class DivergedError extends SolveError {
  override name = 'DivergedError';
}

export interface Kind {
  symmetric: boolean;
  /** Symmetric with a positive diagonal, and so perhaps definite. */
  positive: boolean;
  multigrid: boolean;
}

const KSP_NORM_UNPRECONDITIONED = 2;
const MAT_SPD = 15;
const MUMPS_NEGATIVE_PIVOTS = 12;
const MOST_ITERATIONS = 10_000;
/** Multigrid that needs more than this does not suit the matrix. */
const MOST_CYCLES = 300;
/** What the coarse matrices of 3D elasticity cost, in iterations. */
const SETUP_COST = 25;

const defaults = {
  // Room for delayed pivots, in per cent; and null pivots are set aside, so that one can tell where they are.
  '-mat_mumps_icntl_14': '100',
  '-mat_mumps_icntl_24': '1',
  '-pc_gamg_coarse_eq_limit': '500',
  '-pc_gamg_reuse_interpolation': 'true',
};

const isFactorisation = (type: string): boolean => type === 'lu' || type === 'cholesky';

/** Whether the user has left the choice to us. */
export const isOurChoice = (): boolean => ['-pc_type', '-ksp_type'].every((name) => option(name) === undefined);

export class Method {
  /** Whether it factorises the matrix. */
  readonly direct: boolean;
  readonly name: string;
  /** Iterations for each digit when the preconditioner was new. */
  private rate?: number;
  /** The iterations spent since beyond that rate. */
  private excess = 0;
  private readonly ksp = handleFrom('KSPCreate', world());
  private readonly pc = handleFrom('KSPGetPC', this.ksp);
  private readonly maxIterations: number;

  constructor(
    private readonly matrix: Distributed,
    private readonly kind: Kind,
  ) {
    const { ksp, pc } = this;
    setDefaults(defaults);
    const factorisation = kind.symmetric ? 'cholesky' : 'lu';
    const type = option('-pc_type') ?? (kind.multigrid ? 'gamg' : factorisation);
    this.direct = isFactorisation(type);
    this.maxIterations = Number(option('-ksp_max_it') ?? (isOurChoice() ? MOST_CYCLES : MOST_ITERATIONS));
    call('KSPSetOperators', ksp, matrix.handle, matrix.handle);
    const krylov = kind.positive ? 'cg' : 'gmres';
    call('KSPSetType', ksp, this.direct ? 'preonly' : krylov);
    if (!this.direct && !option('-ksp_type')) call('KSPSetNormType', ksp, KSP_NORM_UNPRECONDITIONED);
    call('PCSetType', pc, type);
    if (this.direct) call('PCFactorSetMatSolverType', pc, 'mumps');
    else matrix.addRigidModes();
    // Multigrid estimates eigenvalues by CG if the matrix is marked definite. MUMPS must not be told so, or it would
    // not pivot.
    if (kind.symmetric) call('MatSetOption', matrix.handle, MAT_SPD, Number(!this.direct && kind.positive));
    call('KSPSetFromOptions', ksp);
    this.name = `${textFrom('KSPGetType', ksp)} with ${type}`;
  }

  /** The matrix has new values. Our multigrid keeps its coarse levels until that has cost as much as new ones. */
  matrixChanged(): void {
    if (this.direct || !isOurChoice() || option('-ksp_reuse_preconditioner') !== undefined) return;
    const keep = this.excess < SETUP_COST;
    call('KSPSetReusePreconditioner', this.ksp, Number(keep));
    if (!keep) {
      this.rate = undefined;
      this.excess = 0;
    }
  }

  /** An entry of MUMPS's INFOG; zero with any other solver. */
  mumpsInfo(index: number): number {
    if (!this.direct || textFrom('PCFactorGetMatSolverType', this.pc) !== 'mumps') return 0;
    return integerFrom('MatMumpsGetInfog', handleFrom('PCFactorGetMatrix', this.pc), index);
  }

  get isConjugateGradients(): boolean {
    return this.name.startsWith('cg ');
  }

  /** Undefined unless MUMPS has factorised a symmetric matrix on one rank. On several it leaves out the last front. */
  negativePivots(): number | undefined {
    if (!this.name.endsWith('cholesky') || ranks.size > 1) return undefined;
    const isMumps = textFrom('PCFactorGetMatSolverType', this.pc) === 'mumps';
    return isMumps ? this.mumpsInfo(MUMPS_NEGATIVE_PIVOTS) : undefined;
  }

  /** A solution whose residual ought to be smaller by `reduction`; or why there is none. */
  solve(b: Float64Array, reduction: number, transpose = false): Float64Array | DivergedError {
    const { ksp } = this;
    const tolerance = Number(option('-ksp_rtol') ?? reduction);
    call('KSPSetTolerances', ksp, tolerance, 0, 1e8, this.maxIterations);
    const name = transpose && !this.kind.symmetric ? 'KSPSolveTranspose' : 'KSPSolve';
    const x = this.matrix.apply(b, (from: Handle, to: Handle) => call(name, ksp, from, to));
    const iterations = integerFrom('KSPGetIterationNumber', ksp);
    const digits = -Math.log10(tolerance);
    this.rate ??= iterations / digits;
    this.excess += Math.max(0, iterations - this.rate * digits);
    if (integerFrom('KSPGetConvergedReason', ksp) > 0) return x;
    const status = this.mumpsInfo(1);
    const reason = textFrom('KSPGetConvergedReasonString', ksp) + (status < 0 ? `, MUMPS status ${status}` : '');
    return this.failure(`${reason} after ${iterations} iterations`);
  }

  failure(what: string): DivergedError {
    const advice = this.direct
      ? 'The matrix may be singular, or too large to factorise.'
      : 'Is a support missing? If not, try a factorisation: --petsc "-pc_type lu".';
    return new DivergedError(`PETSc's solve (${this.name}) diverged: ${what}. ${advice}`);
  }

  release(): void {
    destroy('KSP', this.ksp);
  }
}

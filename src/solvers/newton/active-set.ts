// Newton's direction within bounds: the solution d of the linear variational inequality (K d + r) · (v − d) ≥ 0, by the
// primal-dual active set method (Hintermüller, Ito and Kunisch 2002). That moves the edge of the active set by about one
// cell in each solve. So where the edge has far to go, springs first take the place of the bounds, and are stiffened from
// solve to solve (Moreau–Yosida path following; Hintermüller and Kunisch 2006).
import { memo } from '../../../transforms/memo.js';
import { Bounds, hasBounds, type Room } from '../../assembly/bounds.js';
import type { Problem } from '../../assembly/problem.js';
import type { State } from '../../assembly/terms.js';
import { addScaled } from '../../linalg/products.js';
import { completed, ranks } from '../../linalg/ranks.js';
import type { LinearSolver } from '../../linalg/solver.js';
import { diagonal, entryRows, identity, multiply, type SparseMatrix, type SparsePattern } from '../../linalg/sparse.js';
import { axpy, dot, maxNorm, scale, times } from '../../linalg/vectors.js';
import { Jacobian, SingularSystemError } from '../linear.js';

const FREE = 0;
const LOWER = 1;
const UPPER = 2;

/** The solves with rigid bounds that are tried before springs. */
const RIGID_TRIES = 3;
/** Springs get stiffer by this factor, once the changes of the set have fallen to this share of those before. */
const STIFFENING = 8;
const SLOWING = 0.5;
/** Past this, the set is taken to go round in a cycle, and Newton's method goes on from the last one. */
const MOST_SOLVES = 60;
/** A violation below this share of the largest increment is rounding, and changes no set. */
const SLACK = 1e-12;

const withDiagonals = new WeakMap<SparsePattern, SparsePattern>();

/** The matrix with every diagonal entry in its pattern, which a multiplier's rows lack. */
function withDiagonal(K: SparseMatrix): SparseMatrix {
  const { rows, offsets, indices } = K.pattern;
  let isComplete = true;
  for (let i = 0; i < rows && isComplete; i++) isComplete = indices.subarray(offsets[i], offsets[i + 1]).includes(i);
  if (isComplete) return K;
  const { pattern, values } = addScaled(K, 0, identity(rows));
  return { ...K, values, pattern: memo(withDiagonals, K.pattern, () => pattern) };
}

export class ActiveSet<P extends object> {
  solves = 0;
  private readonly K: SparseMatrix;
  /** The magnitudes of the diagonal, which relate a force to an increment. */
  private readonly stiffness: Float64Array;
  private sides: Uint8Array;

  /** The residual is that of the free unknowns. At first, those that are on a bound and pressed against it are held. */
  constructor(
    private readonly jacobian: Jacobian<P>,
    private readonly residual: Float64Array,
    private readonly room: Room,
  ) {
    this.K = withDiagonal(jacobian.reduced);
    this.stiffness = completed(this.K, diagonal(this.K)).map((entry) => Math.abs(entry) || 1);
    this.sides = Uint8Array.from(residual, (r, j) => {
      if (room.down[j] === 0 && (r > 0 || room.up[j] === 0)) return LOWER;
      return room.up[j] === 0 && r < 0 ? UPPER : FREE;
    });
  }

  private product(x: Float64Array): Float64Array {
    return completed(this.K, multiply(this.K, x));
  }

  /** Gives the solver the matrix with a spring of `spring` times the diagonal on each held unknown; Infinity is rigid. */
  prepare(spring = Infinity): void {
    const { K, sides, stiffness } = this;
    const rows = entryRows(K.pattern);
    // Under MPI the shares of the matrix are summed, so only one rank adds to the diagonal.
    const share = K.partial && ranks.rank ? 0 : 1;
    const values = K.values.map((value, k) => {
      const i = rows[k];
      const j = K.pattern.indices[k];
      if (!sides[i] && !sides[j]) return value;
      const added = i === j ? share * stiffness[i] : 0;
      return spring === Infinity ? added : value + spring * added;
    });
    this.jacobian.held = sides;
    this.jacobian.prepare({ ...K, values });
  }

  private solveOnce(spring: number): Float64Array {
    const { sides, room, residual, stiffness, jacobian } = this;
    const bound = residual.map((_, j) => [0, room.down[j], room.up[j]][sides[j]]);
    this.solves++;
    this.prepare(spring);
    if (spring < Infinity) return jacobian.solveFree(axpy(-1, residual, scale(spring, times(stiffness, bound))));
    const load = axpy(1, residual, this.product(bound)).map((force, j) => (sides[j] ? 0 : -force));
    return jacobian.solveFree(load).map((increment, j) => (sides[j] ? bound[j] : increment));
  }

  /** Holds what passes its bound, and frees what a bound pulls at. Returns how many unknowns have changed sides. */
  private revise(increment: Float64Array): number {
    const { sides, room, stiffness } = this;
    const forces = axpy(1, this.residual, this.product(increment));
    const slack = SLACK * maxNorm(increment);
    this.sides = sides.map((side, j) => {
      if (room.down[j] === room.up[j]) return LOWER;
      if (side === LOWER) return forces[j] < -slack * stiffness[j] ? FREE : LOWER;
      if (side === UPPER) return forces[j] > slack * stiffness[j] ? FREE : UPPER;
      if (increment[j] < room.down[j] - slack) return LOWER;
      return increment[j] > room.up[j] + slack ? UPPER : FREE;
    });
    return this.sides.filter((side, j) => side !== sides[j]).length;
  }

  /** A body that only its bounds hold is singular while it is off them, so it is first laid onto them. */
  private firstSolve(): Float64Array {
    try {
      return this.solveOnce(Infinity);
    } catch (error) {
      if (!(error instanceof SingularSystemError)) throw error;
      const { down, up } = this.room;
      const push = this.residual.reduce((sum, r, j) => (up[j] - down[j] < Infinity ? sum + r : sum), 0);
      this.sides = this.sides.map((_, j) => {
        if (down[j] > -Infinity && (up[j] === Infinity || push >= 0)) return LOWER;
        return up[j] < Infinity ? UPPER : FREE;
      });
      return this.solveOnce(Infinity);
    }
  }

  /** Brings the set near to the right one. `first` is the first increment with rigid bounds. */
  private followSprings(first: Float64Array, dimension: number): void {
    // The softest springs are about as stiff as the whole body. Against the diagonal, that is (h / L)² for a membrane, or
    // the Rayleigh quotient of the first increment where that is less, as for a plate.
    const quotient = Math.abs(dot(first, this.product(first))) / dot(first, times(this.stiffness, first));
    const softest = Math.min(quotient, 5 * first.length ** (-2 / dimension));
    let spring = Math.max(STIFFENING * softest, 1e-15);
    let before = Infinity;
    while (spring < 1 && this.solves < MOST_SOLVES) {
      const changes = this.revise(this.solveOnce(spring));
      // While the edge keeps its pace, it is still catching up with springs of this stiffness.
      if (changes <= SLOWING * before) spring *= STIFFENING;
      before = changes;
    }
  }

  /** `dimension` is that of the cells. */
  solve(dimension: number): Float64Array {
    const first = this.firstSolve();
    let increment = first;
    while (this.revise(increment) && this.solves < MOST_SOLVES) {
      if (this.solves === RIGID_TRIES) this.followSprings(first, dimension);
      increment = this.solveOnce(Infinity);
    }
    return increment;
  }
}

/** The Jacobian at a state, ready to solve with. Unknowns that are pressed against a bound are held. */
export function jacobianWithin<P extends object>(
  problem: Problem<unknown, P>,
  state: State<P>,
  solver: LinearSolver,
): Jacobian<P> {
  const jacobian = new Jacobian(problem, state, solver);
  if (hasBounds(problem)) {
    const residual = problem.reduction.restrict(jacobian.residual);
    new ActiveSet(jacobian, residual, new Bounds(problem, state).room(state)).prepare();
  } else jacobian.prepare();
  return jacobian;
}

// Solves for a map: directly, in pseudo-time if that fails, and from coarser knots if there are many.
import { isRetriable, SolveError } from '../../../transforms/errors.js';
import type { State } from '../../assembly/terms.js';
import { pointAt } from '../../geometry/spline/evaluate.js';
import { type Basis, jointsOf, openBasis } from '../../geometry/spline/knots.js';
import { basesOf, inBases, type Patch } from '../../geometry/spline/patch.js';
import { boundaryOf } from '../../geometry/spline/sides.js';
import { norm, scale } from '../../linalg/vectors.js';
import { anderson } from '../../solvers/anderson.js';
import { linearise } from '../../solvers/linear.js';
import { defaultContext } from '../../solvers/context.js';
import type { Converged } from '../../solvers/iteration.js';
import { newton } from '../../solvers/newton.js';
import type { Preconditioner } from '../../solvers/preconditioner.js';
import type { GridParameters, Method } from './equations.js';
import { fitted } from '../../geometry/planar/fitting.js';
import { coons } from '../../geometry/planar/coons.js';
import { type Grid, gridOf, seamOf } from './grid.js';

export const solvers = ['newton', 'anderson', 'pseudo-time'] as const;

export interface Strategy {
  /** Newton's method by default. If it or Anderson acceleration fails, pseudo-time takes over. */
  solver?: (typeof solvers)[number];
  preconditioner?: Preconditioner;
}

/** One solve on the way. */
export interface Stage {
  label: string;
  /** Relative to the first. */
  residuals: number[];
}

/** (M/Δt + K) Δx = −F, with Δt growing as F falls (Hinz et al. 2018, eqs. 32 and 33). Newton's method finishes. */
function pseudoTime({ problem }: Grid, start: State<GridParameters>): Converged<GridParameters> {
  const size = (state: State<GridParameters>): number => norm(problem.reduction.restrict(problem.residual(state)));
  const sizes = [size(start)];
  let state = start;
  let drag = 1000;
  for (let tries = 0; drag > 1e-3 && sizes.at(-1)! > 1e-8 * sizes[0]; tries++) {
    if (tries === 300 || drag > 1e12) throw new SolveError('The map reaches no steady state in pseudo-time.');
    try {
      const { residual, solve } = linearise(
        problem,
        { ...state, parameters: { ...state.parameters, drag } },
        defaultContext().solverFor(problem),
      );
      const { fields } = problem.update(state, scale(-1, solve(residual)));
      const next = { ...state, fields: { ...fields, before: fields.x } };
      const growth = size(next) / sizes.at(-1)!;
      drag *= growth > 3 ? 4 : 0.7 * growth;
      if (growth > 3) continue;
      sizes.push(growth * sizes.at(-1)!);
      state = next;
    } catch (error) {
      if (!isRetriable(error)) throw error;
      drag *= 4;
    }
  }
  const end = newton(problem, state);
  const residuals = [...sizes, ...end.residuals.slice(1).map((r) => r * sizes.at(-1)!)].map((r) => r && r / sizes[0]);
  return { ...end, residuals };
}

export function relax(grid: Grid, start: Patch, strategy: Strategy, label: string, stages: Stage[] = []): Patch {
  const { solver = 'newton', preconditioner } = strategy;
  const from = grid.stateOf(start);
  try {
    const { state, residuals } = defaultContext().guard(() => {
      if (solver === 'pseudo-time') return pseudoTime(grid, from);
      return solver === 'newton' ? newton(grid.problem, from) : anderson(grid.problem, from, { preconditioner });
    });
    stages.push({ label: `${label}, ${solver}`, residuals });
    return grid.shapeOf(state);
  } catch (error) {
    if (!isRetriable(error) || solver === 'pseudo-time') throw error;
    if (solver === 'anderson')
      defaultContext().warn(`Anderson acceleration failed (${label}), so pseudo-time takes over.`);
    return relax(grid, start, { solver: 'pseudo-time' }, label, stages);
  }
}

/** From a folded map of the given area, while the pole of the energy is sharpened. */
export function untangled(start: Patch, area: number, stages: Stage[]): Patch {
  const grid = gridOf(start, 'untangling');
  return [1, 0.3, 0.1, 0.03, 0.01, 0.003].reduce((shape, softness) => {
    const from = { ...grid.stateOf(shape), parameters: { drag: 0, softness, area } };
    const { state, residuals } = defaultContext().guard(() => pseudoTime(grid, from));
    stages.push({ label: `untangling, ${shape.points.length} points, softness ${softness}`, residuals });
    return grid.shapeOf(state);
  }, start);
}

/** Without every other knot, if there are more than eight. Kinks stay. */
function coarser(basis: Basis): Basis {
  const joints = jointsOf(basis);
  const kept = joints.filter(({ continuity }, k) => joints.length <= 8 || k % 2 || !continuity);
  return openBasis(basis.degree, [0, 1], kept);
}

/** The Coons patch of a patch's sides, as they are or fitted with other knots. */
function coonsOf(shape: Patch, bases?: Basis[]): Patch {
  const [left, right, bottom, top] = [0, 1, 2, 3].map((side) => {
    const curve = boundaryOf(shape, side);
    return bases ? fitted((t) => pointAt(curve, [t]), bases[1 - (side >> 1)]) : curve;
  });
  return coons([bottom, top], [left, right]);
}

/** A start from solutions on up to `levels` coarser nets. The change of the boundary is blended inwards. */
export function fromCoarse(shape: Patch, levels: number, solve: (start: Patch) => Patch): Patch {
  const bases = basesOf(shape);
  const coarse = bases.map(coarser);
  const same = coarse.every(({ knots }, axis) => knots.length === bases[axis].knots.length);
  if (!levels || same || seamOf(shape) !== 'open') return shape;
  const { points } = inBases(solve(fromCoarse(coonsOf(shape, coarse), levels - 1, solve)), bases);
  const blend = coonsOf({ ...shape, points }).points;
  const own = coonsOf(shape);
  return { ...own, points: own.points.map((x, a) => x.map((value, c) => value + (points[a][c] - blend[a][c]))) };
}

export const relaxed = (start: Patch, method: Method, strategy: Strategy, stages: Stage[]): Patch =>
  relax(gridOf(start, method), start, strategy, `${method}, ${start.points.length} points`, stages);

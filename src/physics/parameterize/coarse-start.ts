// A start for a fine net, from the solutions on coarser ones.
import { coons } from '../../geometry/planar/coons.js';
import { fitted } from '../../geometry/planar/fitting.js';
import { pointAt } from '../../geometry/spline/evaluate.js';
import { type Basis, jointsOf, openBasis } from '../../geometry/spline/knots.js';
import { basesOf, inBases, type Patch } from '../../geometry/spline/patch.js';
import { boundaryOf } from '../../geometry/spline/sides.js';
import { seamOf } from './grid.js';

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

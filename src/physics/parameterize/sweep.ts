// From a plane patch to a twisted volume.
import { InputError, SolveError } from '../../../transforms/errors.js';
import { pointAt } from '../../geometry/spline/evaluate.js';
import { openBasis } from '../../geometry/spline/knots.js';
import { type Patch, patch, withDimension } from '../../geometry/spline/patch.js';
import { formatPoint } from '../../geometry/points.js';
import { certify } from './certificate.js';
import { evenly } from '../../geometry/planar/curves.js';
import { fitted } from '../../geometry/planar/fitting.js';

/** The turn of one cubic span, over which a helix is met to 10⁻⁵ of its radius. */
const SPAN = Math.PI / 12;

/** Moves a polynomial patch along z while it turns by `twist` radians about that axis, and proves that it does not fold. */
export function sweep(section: Patch, { length, twist = 0 }: { length: number; twist?: number }): Patch {
  if (!(length > 0 && length < Infinity)) throw new InputError(`The length must be positive, not ${length}.`);
  if (!(Math.abs(twist) <= 100)) throw new InputError(`The twist must be at most 100 radians, not ${twist}.`);
  const { degrees, knots, points, weights } = withDimension(patch(section), 2);
  if (degrees.length !== 2 || weights) throw new InputError('The section must be a plane surface without weights.');
  const joints = evenly(Math.ceil(Math.abs(twist) / SPAN) || 1)
    .slice(1, -1)
    .map((at) => ({ at, continuity: 2 }));
  const basis = openBasis(twist ? 3 : 1, [0, 1], joints);
  const helix = fitted((s) => [Math.cos(twist * s), Math.sin(twist * s), length * s], basis);
  const volume = {
    degrees: [...degrees, basis.degree],
    knots: [...knots, basis.knots],
    points: helix.points.flatMap(([c, s, z]) => points.map(([x, y]) => [c * x - s * y, s * x + c * y, z])),
  };
  const [defect] = certify(volume).defects;
  if (defect) throw new SolveError(`The volume folds near ${formatPoint(pointAt(volume, defect))}.`);
  return volume;
}

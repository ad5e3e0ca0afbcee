// From a plane patch to a twisted volume.
import { InputError, SolveError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { pointAt } from '../../geometry/spline/evaluate.js';
import { openBasis } from '../../geometry/spline/knots.js';
import { aPatch, type Patch, patch, withDimension } from '../../geometry/spline/patch.js';
import { formatPoint } from '../../geometry/points.js';
import { certify } from './certificate.js';
import { evenly } from '../../geometry/planar/curves.js';
import { fitted } from '../../geometry/planar/fitting.js';

/** The turn of one cubic span, over which a helix is met to 10⁻⁵ of its radius. */
const SPAN = Math.PI / 12;

const sweepOptions = is.record('option', {
  /** Along z. */
  length: is.labelled('The length', is.positive),
  /** The turn about the z-axis over that length, in radians. */
  twist: is.optional(
    is.labelled(
      'The twist',
      is.numberThat('at most 100 radians', (value) => Math.abs(value) <= 100),
    ),
  ),
});

/** Moves a polynomial patch along z while it turns by `twist` radians about that axis, and proves that it does not fold. */
export function sweep(section: Patch, options: is.Infer<typeof sweepOptions>): Patch {
  is.check(aPatch, section, 'The first argument of sweep');
  is.check(sweepOptions, options, 'The options of sweep');
  const { length, twist = 0 } = options;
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

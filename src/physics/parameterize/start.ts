// From the given curves to a first patch, whose boundary is final.
import { InputError } from '../../../transforms/errors.js';
import type { Patch } from '../../geometry/spline/patch.js';
import { extent, formatPoint } from '../../geometry/points.js';
import { refine } from '../../geometry/spline/refine.js';
import { boundaryOf } from '../../geometry/spline/sides.js';
import type { Context } from '../../solvers/context.js';
import { type CurveInput, curveOf, polygonOf } from '../../geometry/planar/curves.js';
import { fitPair, spanErrors } from '../../geometry/planar/fitting.js';
import { coons, withCheckedCorners } from '../../geometry/planar/coons.js';
import { matched } from '../../geometry/planar/matching.js';
import type { ParameterizeOptions } from './options.js';
import { sidesOf } from './outline.js';
import { crossingOf } from '../../geometry/planar/polygons.js';

/** The sides as splines, with a blend between them. */
export function startOf(
  boundary: CurveInput[],
  options: ParameterizeOptions,
  warn: Context['warn'],
): { start: Patch; boundaryError: number } {
  const { match, degree, corners, elements = 1 } = options;
  const curves = boundary.map((given, k) => curveOf(given, `Curve ${k}`));
  const tolerance = options.tolerance ?? 1e-4 * extent(curves.flatMap(polygonOf));
  const pairs = sidesOf(curves, tolerance, corners).map((pair) => (pair && match ? matched(pair, match) : pair));
  const [along, across] = pairs.map((pair) => pair && fitPair(pair, tolerance, !pairs[0], degree));
  let start = coons(along, across!);
  if (along) {
    const fitted = pairs.flat().some((curve) => !curve!.exact);
    const { shape, straight } = withCheckedCorners(start, fitted);
    if (straight.length)
      warn(`The Jacobian vanishes at ${straight.map(formatPoint).join(', ')}: the boundary has no corner there.`);
    start = shape;
  } else {
    // The ends of a ring's sides are one point.
    const { points, degrees } = start;
    const closed = { ...start, points: [...points.slice(0, -2), ...points.slice(0, 2)] };
    start = refine(closed, { degree: [degrees[1], degrees[1]], elements: [4, 1] });
  }
  const sides = [pairs[1]!, pairs[0] ?? []].flat();
  const errors = sides.flatMap((curve, side) => spanErrors(curve, boundaryOf(start, side)));
  const outline = (side: number): number[][] => polygonOf(curveOf(boundaryOf(start, side), 'A side'));
  const loop = (): number[][] =>
    [outline(2), outline(1), outline(3).reverse(), outline(0).reverse()].flatMap((side, k) => side.slice(Math.sign(k)));
  const crossing = crossingOf(along ? [loop()] : [outline(0), outline(1)]);
  if (crossing)
    throw new InputError(`The fitted boundary crosses itself at ${formatPoint(crossing)}. Lower the tolerance.`);
  return { start: elements > 1 ? refine(start, { elements }) : start, boundaryError: Math.max(...errors) };
}

// The options of a parameterisation, and their checks.
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import type { CurveInput } from '../../geometry/planar/curves.js';
import { contextOptions } from '../../solvers/context.js';
import { preconditioners } from '../../solvers/preconditioner.js';
import { methods } from './equations.js';

const aDistance = is.numberThat('a positive distance', (value) => value > 0);

const aCurve = is.kind<CurveInput>(
  'a spline curve, a list of points or a function on [0, 1]',
  (value) => typeof value === 'function' || Array.isArray(value) || Array.isArray(Object(value).degrees),
);

export const curveList = is.list(aCurve) as is.Schema<CurveInput[]>;

const parameterizeOptions = is.record('option', {
  /** `h2` by default. */
  method: is.optional(is.choice('method', methods)),
  /** Newton's method by default. If it or Anderson acceleration fails, pseudo-time takes over. */
  solver: is.optional(is.choice('solver', ['newton', 'anderson', 'pseudo-time'])),
  /** Of Anderson acceleration. */
  preconditioner: is.optional(is.choice('preconditioner', preconditioners)),
  /** The distance within which ends meet and sides are fitted; 10⁻⁴ of the size by default. */
  tolerance: is.optional(aDistance),
  /** Opposite sides that come closer than this share their parameter there. */
  match: is.optional(aDistance),
  /** Four positions on the boundary. By default the ends of four curves, or else the sharpest convex corners. */
  corners: is.optional(is.list(is.vector(2)) as is.Schema<number[][]>),
  /** Of fitted sides, 3 by default. Splines keep theirs if it is higher, and get 2 at least. */
  degree: is.optional(is.wholeNumber(2, 8)),
  /** Spans are split until none is longer than the range over this number. */
  elements: is.optional(is.wholeNumber(1, 512)),
  /** The coarser nets that give the start. By default there are some beyond 40 control points a side. */
  levels: is.optional(is.wholeNumber(0, 10)),
  /** How often knots may be added at folds; 4 by default. */
  refinements: is.optional(is.wholeNumber(0, 12)),
  /** In each direction, for the measures of quality; 501 by default. */
  samples: is.optional(is.wholeNumber(2, 10_001)),
  ...contextOptions.shape,
});

/** How a boundary is fitted and filled. */
export type ParameterizeOptions = is.Infer<typeof parameterizeOptions>;

export function checkOptions(boundary: CurveInput[], options: ParameterizeOptions): void {
  is.check(curveList, boundary, 'The boundary');
  if (!boundary.length) throw new InputError('The boundary must be a list of curves.');
  const surface = boundary.findIndex((curve) => 'degrees' in curve && curve.degrees.length !== 1);
  if (surface >= 0) throw new InputError(`The boundary must consist of curves, but patch ${surface} is none.`);
  is.check(parameterizeOptions, options, 'The options of parameterize');
  const { corners, preconditioner, solver } = options;
  if (corners && corners.length !== 4) throw new InputError('"corners" must be four points with two coordinates each.');
  if (preconditioner && solver !== 'anderson') throw new InputError('Only the solver "anderson" has a preconditioner.');
}

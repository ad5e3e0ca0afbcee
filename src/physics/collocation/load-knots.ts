// Knots placed by the shape of the load (Ren and Lin 2022).
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { perAxis, range } from '../../geometry/grid.js';
import { breaksOf, checkDegree } from '../../geometry/spline/knots.js';
import { aPatch, basesOf, type Patch } from '../../geometry/spline/patch.js';
import { bisect } from '../../spaces/spline/collocation-families.js';
import { type Profile, profilesOf } from './load-graph.js';

const aPerAxis = (one: is.Schema<number>) => is.either(one, is.list(one) as is.Schema<number[]>);

const loadKnotOptions = is.record('option', {
  /** That of the space to come. */
  degree: aPerAxis(is.wholeNumber(1)),
  /** How many points to add to the ends and, on a line, to the inflections and the extrema of curvature. */
  points: aPerAxis(is.wholeNumber(0, 1e4)),
  /** γ, the weight of curvature against size, from 0 to 1. Default 0.1. */
  curvature: is.optional(is.numberThat('from 0 to 1', (value) => value >= 0 && value <= 1)),
  /** How often all spans are then halved. */
  bisections: is.optional(is.wholeNumber(0, 20)),
  /** Of the load, in each direction. */
  samples: is.optional(is.wholeNumber(2)),
});
export type LoadKnotOptions = is.Infer<typeof loadKnotOptions>;

/** The samples in all directions together. */
const MOST_SAMPLES = 1e7;

/** Algorithm 2: halves the interval over which the characteristic function (13) rises most. */
function featurePoints({ anchors, sums }: Profile, count: number, gamma: number): number[] {
  const [size, curvature] = sums(1);
  const lambda = (u: number) => {
    const [L, K] = sums(u);
    return curvature > 1e-12 ? ((1 - gamma) * L) / size + (gamma * K) / curvature : L / size;
  };
  const points = [...anchors];
  const values = anchors.map(lambda);
  for (let added = 0; added < count; added++) {
    const rises = values.slice(1).map((value, i) => value - values[i]);
    // Two halves rise equally, and rounding must not choose between them.
    const most = Math.max(...rises);
    const i = rises.findIndex((rise) => rise > most * (1 - 1e-9));
    const middle = values[i] + rises[i] / 2;
    points.splice(
      i + 1,
      0,
      bisect((u) => lambda(u) < middle, points[i], points[i + 1]),
    );
    values.splice(i + 1, 0, middle);
  }
  return points;
}

/** The `breaks` for a spline domain on this patch, which crowd where the load varies. */
export function loadFittedBreaks(shape: Patch, load: (x: number[]) => number, options: LoadKnotOptions): number[][] {
  is.check(aPatch, shape, 'The first argument of loadFittedBreaks');
  is.check(is.callback(), load, 'The load of loadFittedBreaks');
  is.check(loadKnotOptions, options, 'The options of loadFittedBreaks');
  const dimension = shape.degrees.length;
  const { curvature = 0.1, bisections = 0, samples = [4000, 128, 32][dimension - 1] } = options;
  if (shape.points[0].length !== dimension)
    throw new InputError('Knots are fitted to a load on a line in 1D, a surface in 2D or a volume.');
  is.check(is.wholeNumber(2, Math.round(MOST_SAMPLES ** (1 / dimension))), samples, '"samples"');
  const [degrees, counts] = (['degree', 'points'] as const).map((key) =>
    perAxis(options[key], dimension, key, 'The knots'),
  );
  for (const degree of degrees) checkDegree(degree, 1, 'The knots');

  return profilesOf(shape, load, samples).map((profile, axis) => {
    const inner = featurePoints(profile, counts[axis], curvature).slice(1, -1);
    const p = degrees[axis];
    if (inner.length < p)
      throw new InputError(
        `Degree ${p} needs ${p} inner points for a knot, but there are ${inner.length}. Raise "points".`,
      );
    const own = breaksOf(basesOf(shape)[axis]);
    const start = own[0];
    const length = own.at(-1)! - own[0];
    // Equation (28)
    const means = range(inner.length - p + 1).map(
      (j) => start + length * inner.slice(j, j + p).reduce((sum, u) => sum + u / p, 0),
    );
    const apart = means.filter((u) => own.every((knot) => Math.abs(knot - u) > 1e-4 * length));
    let breaks = [...own, ...apart].sort((a, b) => a - b);
    for (let level = 0; level < bisections; level++)
      breaks = breaks.flatMap((u, i, all) => (i ? [(all[i - 1] + u) / 2, u] : [u]));
    return breaks;
  });
}

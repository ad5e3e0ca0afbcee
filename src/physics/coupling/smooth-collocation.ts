// Equations of order two and four, collocated across patches in the least-squares sense (Kapl, Kosmač and Vitrih).
import { InputError, requireKeys, unknownName } from '../../../transforms/errors.js';
import { dot } from '../../../transforms/math/tensor.js';
import { type Problem, problem } from '../../assembly/problem.js';
import type { Point, ScalarAt } from '../../assembly/terms.js';
import { product } from '../../geometry/grid.js';
import { netLengths } from '../../geometry/spline/patch.js';
import { sideKey } from '../../geometry/spline/sides.js';
import type { BoundaryData } from '../../spaces/smooth/boundary.js';
import type { MixedDegreeSpace } from '../../spaces/smooth/mixed-degree.js';
import { mixedFamilies, type MixedFamily, mixedSites } from '../../spaces/smooth/mixed-points.js';
import type { SplineDomain } from '../../spaces/spline/types.js';
import { type Equations, leastSquares } from '../collocation/least-squares.js';
import { checkDatum } from '../plate/edges.js';
import { datumAt, requireCovered } from './conditions.js';

export interface SmoothCollocation {
  /** Its smoothness is the order of the equation. */
  space: MixedDegreeSpace;
  /** Greville's by default. */
  points?: MixedFamily;
  /** What must vanish inside, with a leading coefficient near 1. */
  equation(u: ScalarAt, at: Point): number;
  /** Every side needs a value, and for order four a slope too. */
  boundary: readonly Omit<BoundaryData, 'laplacian'>[];
  /** A residual with k derivatives is weighed by the k-th power of this. By default a tenth of a mean cell. */
  length?: number;
}

const meanCell = ({ patches, cells }: SplineDomain) =>
  Math.sqrt(patches.reduce((area, shape) => area + product(netLengths(shape)), 0) / cells.count);

/** The problem for the field `u`, linear or not, with one `multiplier` for each equation. */
export function smoothCollocation(options: SmoothCollocation): Problem<{ u: object }> {
  requireKeys('option', options, ['space', 'points', 'equation', 'boundary', 'length']);
  const { space, points = 'greville', equation, boundary } = options;
  if (!mixedFamilies.includes(points)) throw unknownName('family of points', points, mixedFamilies);
  if (!space.joined) throw new InputError('Collocation across patches needs a space from mixedDegree.');
  const { domain, smoothness: order } = space;
  const { length = meanCell(domain) / 10 } = options;
  if (!(length > 0 && length < Infinity)) throw new InputError(`The length must be positive, not ${length}.`);
  const keys = (['value', 'slope'] as const).slice(0, order / 2);
  for (const condition of boundary) {
    requireKeys(`boundary datum of an equation of order ${order}`, condition, ['on', ...keys]);
    for (const key of keys) checkDatum(condition[key], `The ${key} on "${condition.on}"`);
  }
  const conditionOf = requireCovered(domain, boundary, 'Collocation');

  const inside: Equations = { name: 'the equation', rows: [], residual: (u, at) => length ** order * equation(u, at) };
  const onBoundary = boundary.map((condition) =>
    keys.map((key): Equations => {
      const datum = condition[key]!;
      const residual: Equations['residual'] = (u, at) =>
        key === 'value' ? u.value - datumAt(datum, at) : length * (dot(u.grad, at.normal) - datumAt(datum, at));
      return { name: `the ${key} on "${condition.on}"`, rows: [], residual };
    }),
  );
  // The outermost points give the value. For order four the next ones move out to give the slope, at a corner a sum of two.
  mixedSites(space, points).forEach(({ patch, parameters, depths }, node) => {
    const depth = Math.min(...depths);
    if (depth >= keys.length) return void inside.rows.push({ patch, parameters, node });
    const sides = [...depths.keys()].filter((side) => depths[side] === depth);
    for (const side of depth ? sides : sides.slice(0, 1)) {
      const moved = parameters.with(side >> 1, domain.cells.grids[patch].breaks[side >> 1].at(side & 1 ? -1 : 0)!);
      const own = onBoundary[boundary.indexOf(conditionOf.get(sideKey({ patch, side }))!)];
      own[depth].rows.push({ patch, parameters: moved, side, node });
    }
  });
  const equations = [inside, ...onBoundary.flat()].filter(({ rows }) => rows.length);
  const { terms, multiplier } = leastSquares(domain, equations, () => 1);
  return problem({ fields: { u: { space }, multiplier }, terms }) as unknown as Problem<{ u: object }>;
}

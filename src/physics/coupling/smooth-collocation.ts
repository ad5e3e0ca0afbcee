// Equations of order two and four, collocated across patches in the least-squares sense (Kapl, Kosmač and Vitrih).
import { InputError } from '../../../transforms/errors.js';
import { dot } from '../../../transforms/math/tensor.js';
import * as is from '../../../transforms/schema.js';
import { type Problem, problem } from '../../assembly/problem.js';
import type { Point, ScalarAt } from '../../assembly/terms.js';
import { product } from '../../geometry/grid.js';
import { netLengths } from '../../geometry/spline/patch.js';
import { sideKey } from '../../geometry/spline/sides.js';
import type { BoundaryDatum } from '../../spaces/smooth/boundary.js';
import type { MixedDegreeSpace } from '../../spaces/smooth/mixed-degree.js';
import { mixedFamilies, mixedSites } from '../../spaces/smooth/mixed-points.js';
import type { SplineDomain } from '../../spaces/spline/types.js';
import { type Equations, leastSquares } from '../collocation/least-squares.js';
import { sourceAt, sourceLoads } from '../collocation/sources.js';
import { withProblem } from '../conditions.js';
import { aBoundaryDatum, boundaryDatumAt, requireCovered } from './conditions.js';

const aCondition = is.record('key of a support', {
  on: is.text,
  value: is.optional(aBoundaryDatum),
  /** Along the outward normal, for an equation of order four. */
  slope: is.optional(aBoundaryDatum),
});

const smoothCollocationOptions = is.record('option', {
  /** Its smoothness is the order of the equation. */
  space: is.made<MixedDegreeSpace>('a space from mixedDegree', (value) => !!value.joined),
  /** Greville's by default. */
  points: is.optional(is.choice('family of points', mixedFamilies)),
  /** What must equal the sum of the sources inside, with a leading coefficient near 1. */
  equation: is.callback<{ of(u: ScalarAt, at: Point): number }['of']>(),
  /** Every side needs a value, and for order four a slope too. With `on` alone they are zero. */
  supports: is.optional(is.list(aCondition)),
  loads: sourceLoads,
  /** A residual with k derivatives is weighed by the k-th power of this. By default a tenth of a mean cell. */
  length: is.optional(is.positive),
  /** An earlier spelling of `supports`, which the load factor does not multiply. */
  boundary: is.optional(is.list(aCondition)),
});
export type SmoothCollocation = is.Infer<typeof smoothCollocationOptions>;

/** `data` has the value, and for order four the slope. `scaled` says whether the load factor multiplies them. */
type Condition = { on: string; data: BoundaryDatum[]; scaled: boolean };

function conditionOf({ on, value, slope }: is.Infer<typeof aCondition>, order: number, scaled: boolean): Condition {
  if (scaled && value === undefined && slope === undefined) return { on, data: order === 2 ? [0] : [0, 0], scaled };
  if (value === undefined || (slope === undefined) !== (order === 2))
    throw new InputError(
      `For an equation of order ${order}, "${on}" needs a value and ${order === 2 ? 'no' : 'a'} slope.`,
    );
  return { on, data: slope === undefined ? [value] : [value, slope], scaled };
}

/** The equations of the value and of the slope, still without their points. */
function boundaryEquations({ on, data, scaled }: Condition, length: number): Equations[] {
  return data.map((datum, derivative) => ({
    name: `the ${derivative ? 'slope' : 'value'} on "${on}"`,
    rows: [],
    residual(u, at) {
      const given = (scaled ? at.load : 1) * boundaryDatumAt(datum, at);
      return derivative ? length * (dot(u.grad, at.normal) - given) : u.value - given;
    },
  }));
}

type Unknown = { u: object };

const meanCell = ({ patches, cells }: SplineDomain) =>
  Math.sqrt(patches.reduce((area, shape) => area + product(netLengths(shape)), 0) / cells.count);

/** The problem for the field `u`, linear or not, with one `multiplier` for each equation. */
export function smoothCollocation(
  options: SmoothCollocation,
): Problem<Unknown> & { readonly problem: Problem<Unknown> } {
  is.check(smoothCollocationOptions, options, 'The options of smoothCollocation');
  const { space, points = 'greville', equation, boundary = [], supports = [], loads = [] } = options;
  const { domain, smoothness: order } = space;
  const { length = meanCell(domain) / 10 } = options;
  const conditions = [
    ...boundary.map((condition) => conditionOf(condition, order, false)),
    ...supports.map((condition) => conditionOf(condition, order, true)),
  ];
  const bySide = requireCovered(domain, conditions, 'Collocation');

  const inside: Equations = {
    name: 'the equation',
    rows: [],
    residual: (u, at) => length ** order * (equation(u, at) - sourceAt(loads, at)),
  };
  const onBoundary = conditions.map((condition) => boundaryEquations(condition, length));
  // The outermost points give the value. For order four the next ones move out to give the slope, at a corner a sum of two.
  mixedSites(space, points).forEach(({ patch, parameters, depths }, node) => {
    const depth = Math.min(...depths);
    if (depth >= order / 2) {
      inside.rows.push({ patch, parameters, node });
      return;
    }
    const sides = [...depths.keys()].filter((side) => depths[side] === depth);
    for (const side of depth ? sides : sides.slice(0, 1)) {
      const moved = parameters.with(side >> 1, domain.cells.grids[patch].breaks[side >> 1].at(side & 1 ? -1 : 0)!);
      const own = onBoundary[conditions.indexOf(bySide.get(sideKey({ patch, side }))!)];
      own[depth].rows.push({ patch, parameters: moved, side, node });
    }
  });
  const equations = [inside, ...onBoundary.flat()].filter(({ rows }) => rows.length);
  const { terms, multiplier } = leastSquares(domain, equations, () => 1);
  return withProblem(problem({ fields: { u: { space }, multiplier }, terms }) as unknown as Problem<Unknown>);
}

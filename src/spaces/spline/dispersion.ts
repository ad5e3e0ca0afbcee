import { InputError } from '../../../transforms/errors.js';
import { memo } from '../../../transforms/memo.js';
import * as is from '../../../transforms/schema.js';
import { twoPointRule } from '../../geometry/dispersion.js';
import { tensorRule } from '../../geometry/quadrature.js';
import { axisNames, gridIndices } from '../../geometry/grid.js';
import { patchLabel } from '../../geometry/spline/sides.js';
import type { Region } from '../space.js';
import { aSplineSpace } from './schemas.js';
import { requireSmoothness } from './splines.js';
import type { SplineSpace } from './types.js';

const NAME = 'The two-point rule';

/** All cells, with the dispersion-minimising rule of two points a direction. The integrand must be continuous. */
export function twoPointRegion(space: SplineSpace): Region {
  is.check(aSplineSpace, space, 'The argument of twoPointRegion');
  const { cells, patches } = space.domain;
  if (space.degree !== 2) throw new InputError(`${NAME} is for splines of degree 2, not ${space.degree}.`);
  requireSmoothness(space, { degree: 2, continuity: 1 }, NAME);
  const kinds = new Map<string, { ends: boolean[][]; members: number[] }>();
  cells.grids.forEach(({ first, counts, breaks }, k) => {
    const uneven = breaks.findIndex((all) => {
      const width = (all.at(-1)! - all[0]) / (all.length - 1);
      return all.some((u, e) => Math.abs(u - all[0] - e * width) > 1e-9 * width);
    });
    if (uneven >= 0)
      throw new InputError(
        `${NAME} needs equal cells, but those of ${patchLabel(patches, k)} differ along ${axisNames[uneven]}. Use dispersionRule().`,
      );
    gridIndices(counts).forEach((index, cell) => {
      const ends = index.map((e, axis) => [e === 0, e === counts[axis] - 1]);
      memo(kinds, String(ends), () => ({ ends, members: [] })).members.push(first + cell);
    });
  });
  const blocks = [...kinds.values()].map(({ ends, members }) => {
    const { points, weights } = tensorRule(ends.map(([first, last]) => twoPointRule(first, last)));
    const own = { cells: Int32Array.from(members), perCell: points.length, xi: Float64Array.from(points.flat()) };
    return { sides: [own], weights: Float64Array.from(weights) };
  });
  return { name: 'domain', blocks };
}

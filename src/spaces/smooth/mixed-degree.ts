// Cˢ splines of degree s + 1, and of 2s + 1 only next to interfaces (Kapl, Kosmač and Vitrih, §3).
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { gridIndices, range } from '../../geometry/grid.js';
import { basisSize, breaksOf, openBasis } from '../../geometry/spline/knots.js';
import { patchLabel, sideKey } from '../../geometry/spline/sides.js';
import { transfer } from '../../geometry/spline/transfer.js';
import { aSplineDomain } from '../spline/schemas.js';
import { splines } from '../spline/splines.js';
import type { SplineDomain, SplineSpace } from '../spline/types.js';
import { bilinearEdges, gluedSpace, innerSides, rowCounts } from './bilinear.js';
import type { SmoothSpace, Summand } from './combined.js';
import { splineModes } from './edge-functions.js';
import { framed } from './edges.js';

export interface MixedDegreeSpace extends SmoothSpace {
  /** The tensor-product spaces of the two degrees. */
  low: SplineSpace;
  high: SplineSpace;
  /** For each patch, which of its four sides are interfaces. */
  joined: boolean[][];
}

/** Each low B-spline less its part in the rows of the interfaces. One that stands on an interface is left out. */
function truncated(
  low: SplineSpace,
  high: SplineSpace,
  patch: number,
  joined: boolean[],
  rows: Uint8Array,
): Summand[][] {
  const own = low.patches[patch];
  const fine = high.patches[patch];
  const sizes = own.bases.map(basisSize);
  const width = basisSize(fine.bases[0]);
  // [axis][low function] → [high function, coefficient]
  const parts = own.bases.map((basis, axis) => {
    const units = range(sizes[axis]).map((i) => range(sizes[axis]).map((j) => Number(i === j)));
    const raised = transfer(units, [basis], [fine.bases[axis]]);
    return units.map((_, i) => raised.flatMap((row, a) => (row[i] > 1e-15 ? [[a, row[i]]] : [])));
  });
  const within = (index: number[], depth: number) =>
    index.some((i, axis) => (joined[2 * axis] && i <= depth) || (joined[2 * axis + 1] && i >= sizes[axis] - 1 - depth));
  return gridIndices(sizes).flatMap((index, k) => {
    if (within(index, 0)) return [];
    const summands: Summand[] = [[0, own.nodes[k], 1]];
    if (within(index, low.degree - 1))
      for (const [b, y] of parts[1][index[1]])
        for (const [a, x] of parts[0][index[0]])
          if (rows[fine.nodes[a + width * b]]) summands.push([1, fine.nodes[a + width * b], -x * y]);
    return [summands];
  });
}

const mixedDegreeOptions = is.record('option', {
  /** The order of the derivatives that are continuous. */
  smoothness: is.numberThat('2 or 4', (s) => s === 2 || s === 4),
});

/** The C² space of degrees 3 and 5, or the C⁴ space of degrees 5 and 9, on patches that are bilinear along interfaces. */
export function mixedDegree(domain: SplineDomain, options: is.Infer<typeof mixedDegreeOptions>): MixedDegreeSpace {
  is.check(aSplineDomain, domain, 'The first argument of mixedDegree');
  is.check(mixedDegreeOptions, options, 'The options of mixedDegree');
  const s = options.smoothness;
  const edges = bilinearEdges(domain, 'the mixed-degree space', s);
  const coarse = domain.cells.grids.findIndex(({ counts }) => counts.some((count) => count <= s));
  if (coarse >= 0)
    throw new InputError(
      `The mixed-degree space needs ${s + 1} elements a direction, which ${patchLabel(domain.patches, coarse)} lacks.`,
    );
  const [low, high] = [s + 1, 2 * s + 1].map((degree) =>
    splines(domain, { degree, continuity: s, glue: false, rational: false }),
  );
  const inner = innerSides(edges);
  const rows = rowCounts(high, edges, s);
  const joined = domain.patches.map((_, patch) => range(4).map((side) => inner.has(sideKey({ patch, side }))));
  const inside = joined.flatMap((sides, patch) => truncated(low, high, patch, sides, rows));
  const space = gluedSpace([low, high], edges, s, inside, (edge) => {
    const knots = breaksOf(framed(high, edge[0]).along).slice(1, -1);
    const basis = (j: number) =>
      openBasis(
        2 * s + 1 - j,
        [0, 1],
        knots.map((at) => ({ at, continuity: 2 * s - j })),
      );
    return range(s + 1).flatMap((j) => splineModes(basis(j), j, s, 2 * s + 2));
  });
  return { ...space, low, high, joined };
}

import { InputError } from '../../../transforms/errors.js';
import { multiIndices } from '../../geometry/multi-index.js';
import type { Domain, Region, Space } from '../../spaces/space.js';

/** One function for each of the regions' `rows`, which is 1 at its own collocation points and 0 everywhere else. */
export function pointSpace(domain: Domain, regions: Region[], size: number): Space {
  const rows = new Map(regions.flatMap(({ blocks }) => blocks.map(({ sides, rows }) => [sides[0], rows!] as const)));
  return {
    domain,
    size,
    degree: 0,
    tabulate(points, order) {
      const values = new Float64Array(points.perCell * multiIndices(domain.cellDimension, order).length);
      if (rows.has(points)) values[0] = 1;
      return { functions: 1, nodes: rows.get(points) ?? new Int32Array(points.cells.length), values };
    },
    trace() {
      throw new InputError('The multipliers of least squares have no values between the collocation points.');
    },
    describe: (node) => `collocation point ${node}`,
  };
}

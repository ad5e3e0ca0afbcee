import { multiIndices } from '../geometry/multi-index.js';
import { cellConstants } from './discontinuous.js';
import type { Domain, Space } from './space.js';

/** On each cell, the functions 1, ξ, η and ζ of its own coordinates. They jump from cell to cell. */
export function cellLinears(domain: Domain): Space {
  const constants = cellConstants(domain);
  const dimension = domain.cellDimension;
  const functions = dimension + 1;

  const tabulate: Space['tabulate'] = ({ cells, perCell, xi }, order) => {
    const derivatives = multiIndices(dimension, order).length;
    const points = xi.length / dimension;
    const values = new Float64Array(points * derivatives * functions);
    for (let q = 0; q < points; q++) {
      const first = q * derivatives * functions;
      values[first] = 1;
      for (let axis = 0; axis < dimension; axis++) {
        values[first + 1 + axis] = xi[q * dimension + axis];
        if (order) values[first + (1 + axis) * functions + 1 + axis] = 1;
      }
    }
    const nodes = Int32Array.from(
      { length: cells.length * functions },
      (_, k) => cells[Math.floor(k / functions)] * functions + (k % functions),
    );
    const tableOf = points > perCell ? cells.map((_, e) => e) : undefined;
    return { functions, nodes, values, tableOf };
  };

  const describe = (node: number): string => domain.describe(Math.floor(node / functions));
  return { ...constants, size: constants.size * functions, degree: 1, tabulate, describe };
}

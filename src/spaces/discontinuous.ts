// Spaces whose functions jump: from cell to cell, or from one piece of the domain to the next.
import { InputError } from '../../transforms/errors.js';
import { memo } from '../../transforms/memo.js';
import type { Domain, Points, Space } from './space.js';

/** Every cell of a domain, in blocks of one type, with one point each. */
const allCells = (domain: Domain): Points[] => domain.region(undefined, 0).blocks.map(({ sides }) => sides[0]);

export const countCells = (domain: Domain): number => allCells(domain).reduce((n, { cells }) => n + cells.length, 0);

function noTrace(): never {
  throw new InputError('A discontinuous field takes no prescribed values, and its initial ones must be coefficients.');
}

/** One constant on each cell. */
export const cellConstants = (domain: Domain): Space => ({
  domain,
  size: countCells(domain),
  degree: 0,
  tabulate({ cells, perCell }, order) {
    let derivatives = 1;
    for (let k = 1; k <= domain.cellDimension; k++) derivatives = (derivatives * (order + k)) / k;
    const values = Float64Array.from({ length: perCell * derivatives }, (_, k) => (k % derivatives ? 0 : 1));
    return { functions: 1, nodes: cells, values };
  },
  trace: noTrace,
  describe: domain.describe,
});

/** A space cut open between pieces: a function that reaches into several becomes one function in each. */
export function broken(space: Space, pieceOf: Int32Array): Space {
  if (pieceOf.every((piece) => piece === pieceOf[0])) return space;
  const numbers = new Map<number, number>();
  const origins: number[] = [];
  const tabulate: Space['tabulate'] = (points, order) => {
    const table = space.tabulate(points, order);
    const nodes = table.nodes.map((node, k) => {
      const key = pieceOf[points.cells[Math.floor(k / table.functions)]] * space.size + node;
      return memo(numbers, key, () => {
        origins.push(node);
        return origins.length - 1;
      });
    });
    return { ...table, nodes };
  };
  for (const points of allCells(space.domain)) tabulate(points, 0);
  const { domain, degree, rational } = space;
  const describe = (node: number): string => space.describe(origins[node]);
  return { domain, degree, rational, size: origins.length, tabulate, trace: noTrace, describe };
}

// Periodicity by ties: nodes that lie a period apart share one coefficient.
import { add, subtract } from '../../transforms/math/tensor.js';
import { range } from '../geometry/grid.js';
import { fromTriplets } from '../linalg/sparse.js';
import { UnionFind } from '../linalg/union-find.js';
import type { Space } from './space.js';

export type NodePair = [number, number];

/** The pairs of nodes whose second lies `period` from the first. `positions` is by node, and need not hold all. */
export function periodicPairs(positions: Map<number, number[]>, period: number[], tolerance: number): NodePair[] {
  const nodes = [...positions];
  return nodes.flatMap(([node, x]): NodePair[] => {
    const target = add(x, period);
    const image = nodes.find(([other, y]) => other !== node && Math.hypot(...subtract(y, target)) <= tolerance);
    return image ? [[node, image[0]]] : [];
  });
}

/** The subspace in which the nodes of each pair have the same coefficient. The space must have no extraction yet. */
export function tied<S extends Space>(space: S, pairs: readonly NodePair[]): S {
  const classes = new UnionFind(space.size);
  for (const [a, b] of pairs) classes.union(a, b);
  const nodes = range(space.size);
  const roots = nodes.map((node) => classes.find(node));
  const columnOf = new Map([...new Set(roots)].map((root, column) => [root, column]));
  const columns = roots.map((root) => columnOf.get(root)!);
  const ones = nodes.map(() => 1);
  const ties = fromTriplets(space.size, columnOf.size, nodes, columns, ones);
  return { ...space, extraction: { ...ties, parametric: true } };
}

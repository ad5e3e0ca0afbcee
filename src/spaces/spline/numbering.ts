import { flatten, gridIndices, product } from '../../geometry/grid.js';
import { type Interface, twins } from '../../geometry/spline/interfaces.js';
import { basisSize } from '../../geometry/spline/knots.js';
import { alongSide, sideLayer } from '../../geometry/spline/sides.js';
import { UnionFind } from '../../linalg/union-find.js';
import type { SpaceBasis, SpacePatch } from './types.js';

/** The twins of the functions along an interface, or undefined if its two sides have different bases. */
export function interfaceTwins(bases: SpaceBasis[][], link: Interface): number[] | undefined {
  const [a, b] = link.sides.map(({ patch, side }) => alongSide(bases[patch], side));
  return twins(link, a, b);
}

/** One node for each function, but one for all that a period or one of the matching `interfaces` identifies. */
export function numberNodes(bases: SpaceBasis[][], interfaces: Interface[]): { patches: SpacePatch[]; size: number } {
  const sizes = bases.map((directions) => directions.map(basisSize));
  const offsets = [0];
  sizes.forEach((counts, k) => offsets.push(offsets[k] + product(counts)));
  const functionCount = offsets.at(-1)!;
  const identified = new UnionFind(functionCount);
  bases.forEach((directions, k) => {
    if (!directions.some(({ period }) => period)) return;
    gridIndices(sizes[k]).forEach((index, a) => {
      const wrapped = index.map((i, axis) => i % (directions[axis].period ?? Infinity));
      identified.union(offsets[k] + a, offsets[k] + flatten(wrapped, sizes[k]));
    });
  });
  for (const link of interfaces) {
    const [a, b] = link.sides.map(({ patch, side }) => sideLayer(sizes[patch], side).map((i) => offsets[patch] + i));
    interfaceTwins(bases, link)!.forEach((j, i) => identified.union(a[i], b[j]));
  }
  const nodes = new Int32Array(functionCount);
  let size = 0;
  for (let a = 0; a < nodes.length; a++) {
    const root = identified.find(a);
    nodes[a] = root === a ? size++ : nodes[root];
  }
  return { size, patches: bases.map((own, k) => ({ bases: own, nodes: nodes.subarray(offsets[k], offsets[k + 1]) })) };
}

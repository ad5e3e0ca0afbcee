// Quadrature on the cells of a slab, on its base and on its sides.
import { gauss, type Quadrature, simplexRule, tensorRule } from '../../geometry/quadrature.js';
import type { Facet } from '../../geometry/space-time/simplices.js';
import type { Slab } from '../../geometry/space-time/slab.js';
import type { Region, RegionBlock } from '../space.js';

/** Rules are exact to the given degree. On a prism they are so in space, and to degree 3 at least in time. */
const inTime = (rule: Quadrature, degree: number): Quadrature =>
  tensorRule([rule, gauss(Math.max(2, Math.ceil((degree + 1) / 2)))]);

function blockOf(cells: number[], { points, weights }: Quadrature, normal?: number[]): RegionBlock {
  const normals = normal && Float64Array.from(points.flatMap(() => normal));
  const xi = Float64Array.from(points.flat());
  return {
    sides: [{ cells: Int32Array.from(cells), perCell: points.length, xi, normals }],
    weights: Float64Array.from(weights),
  };
}

/** On the facet of the unit simplex that lies opposite a corner. */
function facetRule(dimension: number, corner: number, degree: number): [Quadrature, normal: number[]] {
  const { points, weights } = simplexRule(dimension - 1, degree);
  const placed = points.map((s) => [s.reduce((rest, x) => rest - x, 1), ...s].toSpliced(corner, 0, 0).slice(1));
  const normal = Array.from({ length: dimension }, (_, axis) => (corner ? -Number(axis === corner - 1) : 1));
  return [{ points: placed, weights }, normal];
}

const stackOf = ({ stacks }: Slab, cell: number): number[] =>
  Array.from({ length: stacks[cell + 1] - stacks[cell] }, (_, k) => stacks[cell] + k);

/** Above some cells of the mesh. */
export function cellRegion(slab: Slab, name: string, cells: Iterable<number>, degree: number): Region {
  const d = slab.base.dimension;
  const rule = slab.cell === 'prism' ? inTime(simplexRule(d, degree), degree) : simplexRule(d + 1, degree);
  const own = [...cells].flatMap((cell) => stackOf(slab, cell));
  return { name, blocks: [blockOf(own, rule)] };
}

/** On some cells of the mesh, at the start of the slab. */
export function baseRegion({ base, stacks }: Slab, cells: Iterable<number>, degree: number): Region {
  const own = Array.from(cells, (cell) => stacks[cell]);
  const top = base.dimension + 1;
  return { name: 'the start of the slab', blocks: [blockOf(own, ...facetRule(top, top, degree))] };
}

/** Above some facets of the mesh. */
export function sideRegion(slab: Slab, name: string, facets: readonly Facet[], degree: number): Region {
  const { base, nodes, below, width } = slab;
  const d = base.dimension;
  const byCorner = Array.from({ length: d + 1 }, (): number[] => []);
  for (const [cell, opposite] of facets)
    for (const own of stackOf(slab, cell)) {
      const away = base.corners[cell * (d + 1) + opposite];
      const corner = nodes.subarray(own * width, own * width + d + 1).findIndex((node) => below[node] === away);
      // A simplex that raises the opposite corner meets the side in a ridge only.
      if (corner || slab.cell === 'prism') byCorner[corner].push(own);
    }
  const blocks = byCorner.map((cells, corner) => {
    if (slab.cell === 'simplex') return blockOf(cells, ...facetRule(d + 1, corner, degree));
    const [rule, normal] = facetRule(d, corner, degree);
    return blockOf(cells, inTime(rule, degree), [...normal, 0]);
  });
  return { name, blocks };
}

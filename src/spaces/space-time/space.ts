// A slab as a domain whose last coordinate is time, with its linear elements.
import { InputError } from '../../../transforms/errors.js';
import { cellLabel, position } from '../../geometry/cells.js';
import { group } from '../../geometry/groups.js';
import { formatPoint } from '../../geometry/points.js';
import { groupFacets } from '../../geometry/space-time/simplices.js';
import { nodesAbove, type Slab, slabCoordinates } from '../../geometry/space-time/slab.js';
import { fromTriplets, sequence } from '../../linalg/sparse.js';
import { tableFrom } from '../mesh-domain.js';
import type { Domain, Region, Rule, Space } from '../space.js';
import { cellRegion, sideRegion } from './regions.js';

/** Values and first derivatives, as [derivative][function]. */
const simplexBasis = (xi: number[]): number[][] => [
  [xi.reduce((rest, x) => rest - x, 1), ...xi],
  ...xi.map((_, axis) => [-1, ...xi.map((_, k) => Number(k === axis))]),
];

function prismBasis(xi: number[]): number[][] {
  const rows = simplexBasis(xi.slice(0, -1));
  const s = xi.at(-1)!;
  const times = (row: number[], factors: number[]): number[] => factors.flatMap((f) => row.map((x) => f * x));
  return [...rows.map((row) => times(row, [1 - s, s])), times(rows[0], [-1, 1])];
}

function regionOf(slab: Slab, name: string | undefined, rule: Rule): Region {
  if (typeof rule !== 'number') throw new InputError('On a slab, a rule is the degree to integrate exactly.');
  const cells = name === undefined ? sequence(slab.base.cellCount) : group(slab.base.mesh, name).cells;
  if (name === undefined || cells.length) return cellRegion(slab, name ?? 'all cells', cells, rule);
  return sideRegion(slab, name, groupFacets(slab.base, name), rule);
}

function notOnSlabs(): never {
  throw new InputError('A slab is neither drawn nor probed. Use the mesh and the fields at its end.');
}

/** The domain's own geometry is the mesh at rest from time 0 to 1. A state holds that of the slab at hand. */
export function slabSpace(slab: Slab): Space {
  const { base, below, fractions, width, stacks } = slab;
  const { mesh } = base;
  const dimension = base.dimension + 1;
  const domain = {
    dimension,
    cellDimension: dimension,
    region: (name, rule) => regionOf(slab, name, rule),
    plot: notOnSlabs as Domain['plot'],
    locate: notOnSlabs as Domain['locate'],
    describe: (cell) => `element ${cellLabel(mesh, stacks.findIndex((first) => first > cell) - 1)}`,
  } as Domain;
  const basis = slab.cell === 'prism' ? prismBasis : simplexBasis;
  const space: Space = {
    domain,
    size: below.length,
    degree: 1,
    tabulate(points, order) {
      const nodes = new Int32Array(points.cells.length * width);
      for (let k = 0; k < nodes.length; k++)
        nodes[k] = slab.nodes[points.cells[Math.floor(k / width)] * width + (k % width)];
      if (order > 1) throw new InputError('The linear elements of a slab have first derivatives only.');
      return tableFrom(points, dimension, nodes, (xi) => basis(xi).slice(0, order ? undefined : 1));
    },
    trace(name) {
      const nodes =
        name === undefined ? sequence(below.length) : Int32Array.from(nodesAbove(slab, group(mesh, name).nodes));
      const ones = new Float64Array(nodes.length).fill(1);
      const sampling = fromTriplets(nodes.length, below.length, sequence(nodes.length), nodes, ones);
      return { nodes, sampling, fit: (values) => values };
    },
    describe(node) {
      const a = below[node];
      return `node ${mesh.labels?.nodes[a] ?? a} at ${formatPoint(position(mesh, a))}, ${fractions[node]} of the way through the slab`;
    },
  };
  domain.geometry = { space, coefficients: slabCoordinates(slab, mesh.coordinates, mesh.coordinates, [0, 1]) };
  return space;
}

import { unknownName } from '../../transforms/errors.js';
import { memo } from '../../transforms/memo.js';
import { lagrangeBasis } from './lagrange.js';
import type { CellType } from './mesh.js';
import type { Shape } from './quadrature.js';
import { topologies } from './topology.js';

/** A side of a reference cell: the image of its own reference cell under s ↦ origin + Σ sₖ tangents[k]. */
export interface Facet {
  shape: 'point' | 'line' | 'tri' | 'quad';
  /** Local nodes, in the order of the facet's own cell type. */
  nodes: number[];
  /** The first of `nodes`: those that are corners. */
  corners: number[];
  origin: number[];
  tangents: number[][];
  /** Outward, and as long as the map's area ratio: cof(J) · normal is the area vector per unit facet weight. */
  normal: number[];
}

export interface ReferenceCell {
  type: CellType;
  shape: Shape;
  dimension: number;
  degree: number;
  /** On [0, 1]^d or the unit simplex. A wedge is a triangle times [0, 1]; a pyramid's apex is (0, 0, 1). */
  nodes: number[][];
  /** For each node, the corners whose mean it is. */
  parents: number[][];
  centroid: number[];
  /** The cell of degree 1, whose nodes are this one's first. */
  linear: CellType;
  facets: Facet[];
  /** `[derivative][node]`, with the derivatives of `multiIndices(dimension, order)`. */
  basis(xi: number[], order: number): number[][];
}

// prettier-ignore
export const cellTypes: CellType[] = [
  'line2', 'line3', 'tri3', 'tri6', 'quad4', 'quad8', 'quad9', 'tet4', 'tet10', 'hex8', 'hex20', 'hex27',
  'wedge6', 'wedge15', 'wedge18', 'pyramid5', 'pyramid13', 'pyramid14',
];

const mean = (points: number[][]) => points[0].map((_, i) => points.reduce((sum, x) => sum + x[i], 0) / points.length);

/** The index of the node at `xi`, or −1. Reference coordinates are exact in binary. */
export const nodeAt = (nodes: number[][], xi: number[]): number =>
  nodes.findIndex((node) => node.every((x, i) => x === xi[i]));

function allParents(shape: Shape): number[][] {
  const { corners, edges, centres } = topologies[shape];
  return [...corners.map((_, corner) => [corner]), ...edges, ...centres];
}

function facet(nodes: number[][], corners: number[]): Facet {
  const shape = (['point', 'line', 'tri', 'quad'] as const)[corners.length - 1];
  const origin = nodes[corners[0]];
  if (shape === 'point') return { shape, nodes: corners, corners, origin, tangents: [], normal: [2 * origin[0] - 1] };
  const ends = shape === 'line' ? [corners[1]] : [corners[1], corners.at(-1)!];
  const tangents = ends.map((end) => nodes[end].map((x, i) => x - origin[i]));
  const [a, b] = tangents;
  const normal = b ? [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]] : [a[1], -a[0]];
  const local = allParents(shape).map((parents) => nodeAt(nodes, mean(parents.map((k) => nodes[corners[k]]))));
  return { shape, nodes: local.filter((node) => node >= 0), corners, origin, tangents, normal };
}

function build(type: CellType): ReferenceCell {
  if (!cellTypes.includes(type)) throw unknownName('cell type', type, cellTypes);
  const shape = type.replace(/\d+/, '') as Shape;
  const { corners, facets } = topologies[shape];
  const parents = allParents(shape).slice(0, Number(type.slice(shape.length)));
  const nodes = parents.map((around) => mean(around.map((corner) => corners[corner])));
  const degree = nodes.length > corners.length ? 2 : 1;
  return {
    type,
    shape,
    dimension: corners[0].length,
    degree,
    nodes,
    parents,
    centroid: shape === 'pyramid' ? [3 / 8, 3 / 8, 1 / 4] : mean(corners),
    linear: `${shape}${corners.length}` as CellType,
    facets: facets.map((around) => facet(nodes, around)),
    basis: lagrangeBasis(shape, degree, nodes),
  };
}

const built = new Map<CellType, ReferenceCell>();

export function referenceCell(type: CellType): ReferenceCell {
  return memo(built, type, () => build(type));
}

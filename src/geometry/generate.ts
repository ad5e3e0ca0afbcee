import { InputError, unknownName } from '../../transforms/errors.js';
import { nodeCount, position } from './cells.js';
import { withDegree } from './degree.js';
import { boundaryFacets } from './facets.js';
import { makeGroup, selectFacets } from './groups.js';
import type { CellType, Mesh } from './mesh.js';
import { unmirrored } from './orient.js';
import type { Shape } from './quadrature.js';
import { referenceCell } from './reference.js';
import { topologies } from './topology.js';

/** A single number stands for every direction. */
export interface GridOptions<S extends Shape = Shape> {
  divisions: number | number[];
  /** Default 1. */
  size?: number | number[];
  /** The lowest corner; default 0. */
  origin?: number | number[];
  /** Default: lines, quadrilaterals or hexahedra. */
  cell?: S;
  /** 1, the default, or 2. */
  degree?: number;
  /** At degree 2, leaves out the nodes inside faces and cells. */
  serendipity?: boolean;
}

/** How each shape fills a box, by the box's corners; 8 is its centre. The tetrahedra are Kuhn's. */
// prettier-ignore
const fillings: Record<Shape, number[][]> = {
  line: [[0, 1]],
  quad: [[0, 1, 2, 3]],
  tri: [[0, 1, 2], [0, 2, 3]],
  hex: [[0, 1, 2, 3, 4, 5, 6, 7]],
  tet: [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]],
  wedge: [[0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 6, 7]],
  pyramid: topologies.hex.facets.map((facet) => [...facet.toReversed(), 8]),
};

const sideNames = [
  ['left', 'right'],
  ['bottom', 'top'],
  ['back', 'front'],
];

/** A mesh whose coordinates count the boxes from 0. */
function lattice(box: Shape, shape: Shape, divisions: number[]): Mesh {
  const dimension = divisions.length;
  const forEachIndex = (extra: number, visit: (index: number[]) => void) => {
    const [nx, ny = 1, nz = 1] = divisions.map((n) => n + extra);
    for (let k = 0; k < nz; k++)
      for (let j = 0; j < ny; j++) for (let i = 0; i < nx; i++) visit([i, j, k].slice(0, dimension));
  };
  const nodeOf = (index: number[]) => index.reduceRight((node, i, axis) => node * (divisions[axis] + 1) + i, 0);
  const steps = topologies[box].corners.map(nodeOf);
  const coordinates: number[] = [];
  const nodes: number[] = [];
  forEachIndex(1, (index) => coordinates.push(...index));
  forEachIndex(0, (index) => {
    const first = nodeOf(index);
    const corners = steps.map((step) => first + step);
    if (shape === 'pyramid') corners.push(coordinates.push(...index.map((i) => i + 0.5)) / 3 - 1);
    for (const cell of fillings[shape]) for (const corner of cell) nodes.push(corners[corner]);
  });
  const type = `${shape}${fillings[shape][0].length}` as CellType;
  const blocks = [{ type, nodes: Int32Array.from(nodes) }];
  return { dimension, coordinates: Float64Array.from(coordinates), blocks, groups: new Map() };
}

function grid(shapes: Shape[], options: GridOptions): Mesh {
  const { cell = shapes[0], degree = 1, serendipity } = options;
  if (!shapes.includes(cell)) throw unknownName('cell', cell, shapes);
  const dimension = topologies[cell].corners[0].length;
  const perAxis = (name: string, given: number | number[], kind: string, valid: (value: number) => boolean) => {
    const values = Array.isArray(given) ? given : new Array<number>(dimension).fill(given);
    if (values.length === dimension && values.every(valid)) return values;
    throw new InputError(`The mesh's ${name} must be a ${kind} number or a list of ${dimension}, not ${given}.`);
  };
  const divisions = perAxis('divisions', options.divisions, 'positive whole', (n) => Number.isInteger(n) && n > 0);
  const size = perAxis('size', options.size ?? 1, 'positive', (x) => Number.isFinite(x) && x > 0);
  const origin = perAxis('origin', options.origin ?? 0, 'finite', Number.isFinite);
  if (divisions.reduce((count, n) => count * n, fillings[cell].flat().length) > 1e8)
    throw new InputError(`A mesh of ${divisions.join(' × ')} divisions is too large to generate.`);

  const linear = lattice(shapes[0], cell, divisions);
  const boundary = boundaryFacets(linear);
  const mesh = withDegree(linear, degree, { serendipity });
  divisions.forEach((n, axis) =>
    sideNames[axis].forEach((name, side) => {
      const facets = selectFacets(linear, boundary, (x) => x[axis] === side * n);
      mesh.groups.set(name, makeGroup(mesh, { facets }));
    }),
  );
  mesh.groups.set('boundary', makeGroup(mesh, { facets: boundary }));
  const scale = (index: number, axis: number) => origin[axis] + size[axis] * (index / divisions[axis]);
  return { ...mesh, coordinates: mesh.coordinates.map((index, k) => scale(index, k % dimension)) };
}

/** An interval, with the groups `left`, `right` and `boundary`. */
export const lineMesh = (options: GridOptions<'line'>): Mesh => grid(['line'], options);

/** A rectangle, with the groups `left`, `right` (x), `bottom`, `top` (y) and `boundary`. */
export const rectangleMesh = (options: GridOptions<'quad' | 'tri'>): Mesh => grid(['quad', 'tri'], options);

/** A box, with the groups `left`, `right` (x), `bottom`, `top` (y), `back`, `front` (z) and `boundary`. */
export const boxMesh = (options: GridOptions<'hex' | 'tet' | 'wedge' | 'pyramid'>): Mesh =>
  grid(['hex', 'tet', 'wedge', 'pyramid'], options);

/** Moves every node. The map may add coordinates, and may be a reflection. */
export function mapMesh(mesh: Mesh, map: (x: number[]) => number[]): Mesh {
  const points = Array.from({ length: nodeCount(mesh) }, (_, node) => map(position(mesh, node)));
  const dimension = points[0].length;
  const least = Math.max(...mesh.blocks.map(({ type }) => referenceCell(type).dimension));
  const bad = points.findIndex((x) => x.length !== dimension || !x.every(Number.isFinite));
  if (bad >= 0 || dimension < least || dimension > 3) {
    const node = Math.max(bad, 0);
    throw new InputError(
      `The map takes the node at (${position(mesh, node)}) to (${points[node]}), which is not a point of the mesh's space.`,
    );
  }
  return unmirrored({ ...mesh, dimension, coordinates: Float64Array.from(points.flat()) });
}

// A mesh of linear simplices, as slabs and level sets need it: sizes, gradients and the facets of groups.
import { InputError } from '../../../transforms/errors.js';
import { factorial } from '../../../transforms/math/series.js';
import { det, inverse } from '../../../transforms/math/tensor.js';
import { cellLabel } from '../cells.js';
import { group } from '../groups.js';
import type { Mesh } from '../mesh.js';
import { referenceCell } from '../reference.js';

export interface Simplices {
  mesh: Mesh;
  dimension: number;
  nodeCount: number;
  cellCount: number;
  /** [cell][corner] */
  corners: Int32Array;
  volumes: Float64Array;
  /** [cell][corner][axis]: the gradients of the barycentric coordinates. */
  slopes: Float64Array;
}

/** `when` says in an error at which time the mesh has this shape. */
export function simplicesOf(mesh: Mesh, when = ''): Simplices {
  const { dimension: d, coordinates, blocks } = mesh;
  const wanted = ['line2', 'tri3', 'tet4'][d - 1];
  const other = blocks.find(({ type }) => type !== wanted);
  if (other)
    throw new InputError(
      `Space-time slabs stand on linear simplices, which in ${d}D are ${wanted}, but the mesh has ${other.type}.`,
    );
  const corners = blocks.length > 1 ? Int32Array.from(blocks.flatMap(({ nodes }) => [...nodes])) : blocks[0].nodes;
  const cellCount = corners.length / (d + 1);
  const volumes = new Float64Array(cellCount);
  const slopes = new Float64Array(corners.length * d);
  const J = Array.from({ length: d }, () => new Array<number>(d).fill(0));
  for (let cell = 0; cell < cellCount; cell++) {
    const at = cell * (d + 1);
    for (let i = 0; i < d; i++)
      for (let a = 0; a < d; a++) J[i][a] = coordinates[corners[at + a + 1] * d + i] - coordinates[corners[at] * d + i];
    volumes[cell] = det(J) / factorial(d);
    if (!(volumes[cell] > 0)) throw new InputError(`Element ${cellLabel(mesh, cell)} is flat or inverted${when}.`);
    inverse(J).forEach((row, a) =>
      row.forEach((slope, i) => {
        slopes[(at + a + 1) * d + i] = slope;
        slopes[at * d + i] -= slope;
      }),
    );
  }
  return { mesh, dimension: d, nodeCount: coordinates.length / d, cellCount, corners, volumes, slopes };
}

/** A facet, by its cell and the corner that it lies opposite. */
export type Facet = [cell: number, opposite: number];

/** From pairs of a cell and its local facet. */
export function facetsOf({ mesh, dimension }: Simplices, pairs: Int32Array): Facet[] {
  const sum = (dimension * (dimension + 1)) / 2;
  const opposite = referenceCell(mesh.blocks[0].type).facets.map(({ corners }) => corners.reduce((s, a) => s - a, sum));
  return Array.from({ length: pairs.length / 2 }, (_, k) => [pairs[2 * k], opposite[pairs[2 * k + 1]]]);
}

export function groupFacets(simplices: Simplices, name: string): Facet[] {
  const { facets } = group(simplices.mesh, name);
  if (!facets.length) throw new InputError(`The group "${name}" has no facets.`);
  return facetsOf(simplices, facets);
}

export const facetCorners = ({ corners, dimension: d }: Simplices, [cell, opposite]: Facet): number[] =>
  [...corners.subarray(cell * (d + 1), (cell + 1) * (d + 1))].filter((_, a) => a !== opposite);

/** The outward normal, times the facet's size. */
export function areaVector({ slopes, volumes, dimension: d }: Simplices, [cell, opposite]: Facet): number[] {
  const at = (cell * (d + 1) + opposite) * d;
  return Array.from(slopes.subarray(at, at + d), (slope) => -d * volumes[cell] * slope);
}

/** The gradient of nodal values in each cell, as [cell][component][axis]. */
export function cellGradients(simplices: Simplices, values: Float64Array): Float64Array {
  const { dimension: d, corners, slopes, cellCount, nodeCount } = simplices;
  const width = values.length / nodeCount;
  const gradients = new Float64Array(cellCount * width * d);
  for (let cell = 0, k = 0; cell < cellCount; cell++)
    for (let a = 0; a <= d; a++, k++)
      for (let c = 0; c < width; c++)
        for (let i = 0; i < d; i++)
          gradients[(cell * width + c) * d + i] += values[corners[k] * width + c] * slopes[k * d + i];
  return gradients;
}

/** At each node, the mean of the values of its cells, weighted by their volumes. */
export function nodalMeans(simplices: Simplices, values: Float64Array): Float64Array {
  const { dimension: d, corners, volumes, cellCount, nodeCount } = simplices;
  const width = values.length / cellCount;
  const sums = new Float64Array(nodeCount * width);
  const weights = new Float64Array(nodeCount);
  for (let cell = 0, k = 0; cell < cellCount; cell++)
    for (let a = 0; a <= d; a++, k++) {
      weights[corners[k]] += volumes[cell];
      for (let c = 0; c < width; c++) sums[corners[k] * width + c] += volumes[cell] * values[cell * width + c];
    }
  return sums.map((sum, k) => sum / (weights[Math.floor(k / width)] || 1));
}

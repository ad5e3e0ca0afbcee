import { InputError } from '../../transforms/errors.js';
import { forEachCell } from './cells.js';
import type { Mesh } from './mesh.js';
import type { ReferenceCell } from './reference.js';
import { dot } from './points.js';

/** In reference coordinates, and relative to the size of a cell. */
const TOLERANCE = 1e-9;

/** The least-squares solution of Σ step[k] · columns[k] = target, by Gram–Schmidt. */
function leastSquares(columns: number[][], target: number[]): number[] {
  if (columns.length === 0) return [];
  const [first, ...others] = columns;
  const along = (v: number[]) => dot(v, first) / dot(first, first);
  const across = (v: number[]) => v.map((value, i) => value - along(v) * first[i]);
  const rest = leastSquares(others.map(across), across(target));
  return [along(target) - dot(rest, others.map(along)), ...rest];
}

/** Newton's method for the reference point that maps to the origin; `points[i][a]` is coordinate i of node a. */
export function preimage(reference: ReferenceCell, points: number[][], tolerance = TOLERANCE): number[] | undefined {
  const size = Math.max(...points.flat().map(Math.abs));
  let xi = reference.centroid;
  let previous = Infinity;
  for (let iteration = 0; iteration < 50; iteration++) {
    const [residual, ...tangents] = reference.basis(xi, 1).map((row) => points.map((values) => dot(row, values)));
    const distance = Math.hypot(...residual) / size;
    if (distance < 1e-15 || (distance < tolerance && distance > previous / 2)) return xi;
    previous = distance;
    const step = leastSquares(tangents, residual);
    const damping = Math.min(1, 0.5 / Math.hypot(...step));
    xi = xi.map((value, k) => value - damping * step[k]);
  }
  return undefined;
}

/** The first cell that holds a point, and the point's reference coordinates there. It looks at every cell. */
export function locate(mesh: Mesh, x: number[]): { cell: number; xi: number[] } | undefined {
  const { coordinates, dimension } = mesh;
  if (x.length !== dimension || !x.every(Number.isFinite))
    throw new InputError(`A point in this mesh has ${dimension} finite coordinates, unlike (${x.join(', ')}).`);
  const roundOff = 8 * Number.EPSILON * Math.hypot(...x);
  let found: { cell: number; xi: number[] } | undefined;
  forEachCell(mesh, (cell, reference, nodes, offset) => {
    if (found) return;
    let size = 0;
    let outside = 0;
    for (let i = 0; i < dimension; i++) {
      let low = Infinity;
      let high = -Infinity;
      for (let a = 0; a < reference.nodes.length; a++) {
        low = Math.min(low, coordinates[nodes[offset + a] * dimension + i]);
        high = Math.max(high, coordinates[nodes[offset + a] * dimension + i]);
      }
      size = Math.max(size, high - low);
      outside = Math.max(outside, low - x[i], x[i] - high);
    }
    const tolerance = TOLERANCE + roundOff / size;
    // A curved cell bulges beyond the box of its nodes.
    if (outside > size * (reference.degree === 1 ? tolerance : 0.5)) return;
    const points = x.map((value, i) =>
      reference.nodes.map((_, a) => coordinates[nodes[offset + a] * dimension + i] - value),
    );
    const xi = preimage(reference, points, tolerance);
    if (xi && reference.facets.every(({ origin, normal }) => dot(normal, xi) - dot(normal, origin) <= tolerance))
      found = { cell, xi };
  });
  return found;
}

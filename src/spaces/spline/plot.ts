import { Matrix, determinant } from 'ml-matrix';
import { referenceCell } from '../../geometry/reference.js';
import { derivativesAt, parametersAt } from '../../geometry/spline/evaluate.js';
import { flatten, gridIndices, product } from '../../geometry/grid.js';
import type { Patch } from '../../geometry/spline/patch.js';
import { sequence } from '../../linalg/sparse.js';
import type { Domain, Points } from '../space.js';
import type { SplineDomain } from './types.js';

function isMirrored(shape: Patch): boolean {
  if (shape.degrees.length !== shape.points[0].length) return false;
  return determinant(new Matrix(derivativesAt(shape, parametersAt(shape, [0.5, 0.5, 0.5]), 1).slice(1))) < 0;
}

/** Writes the position of each point at its mesh node. */
function place({ geometry, dimension }: SplineDomain, points: Points, targets: Int32Array, coordinates: Float64Array) {
  const { space, coefficients } = geometry;
  const { functions, nodes, values, tableOf } = space.tabulate(points, 0);
  const sum = new Float64Array(space.rational ? dimension + 1 : dimension);
  targets.forEach((target, k) => {
    const c = Math.floor(k / points.perCell);
    const start = ((tableOf?.[c] ?? 0) * points.perCell + (k % points.perCell)) * functions;
    sum.fill(0);
    for (let a = 0; a < functions; a++)
      for (let i = 0; i < sum.length; i++)
        sum[i] += values[start + a] * coefficients[nodes[c * functions + a] * sum.length + i];
    for (let i = 0; i < dimension; i++) coordinates[target * dimension + i] = sum[i] / (sum[dimension] ?? 1);
  });
}

/** Quadratic cells, several to a knot span on a coarse domain. Patches do not share mesh nodes. */
export function plotSplines(domain: SplineDomain): ReturnType<Domain['plot']> {
  const { cells, cellDimension, dimension, patches } = domain;
  const type = (['line3', 'quad9', 'hex27'] as const)[cellDimension - 1];
  const wanted = [32, 256, 512][cellDimension - 1];
  const pieces = Math.min(8, Math.max(1, Math.round((wanted / cells.count) ** (1 / cellDimension))));
  const everyAxis = (n: number) => new Array<number>(cellDimension).fill(n);
  const local = gridIndices(everyAxis(2 * pieces + 1));
  const nodes = new Int32Array(cells.count * local.length);
  const connectivity: number[] = [];
  let count = 0;
  cells.grids.forEach(({ first, counts }, k) => {
    const sizes = counts.map((n) => 2 * pieces * n + 1);
    const mirrored = isMirrored(patches[k]);
    const offsets = local.map((index) => flatten(index, sizes));
    const drawn = gridIndices(everyAxis(pieces)).flatMap((piece) =>
      referenceCell(type).nodes.map((xi) => {
        const index = xi.map((x, axis) => 2 * (piece[axis] + (mirrored && axis === 0 ? 1 - x : x)));
        return flatten(index, sizes);
      }),
    );
    gridIndices(counts).forEach((index, c) => {
      const corner = count + 2 * pieces * flatten(index, sizes);
      for (let q = 0; q < offsets.length; q++) nodes[(first + c) * local.length + q] = corner + offsets[q];
      for (const offset of drawn) connectivity.push(corner + offset);
    });
    count += product(sizes);
  });
  const xi = Float64Array.from(local.flat(), (i) => i / (2 * pieces));
  const points = { cells: sequence(cells.count), perCell: local.length, xi };
  const coordinates = new Float64Array(count * dimension);
  // In batches, because every cell of a coarse geometry has a table of its own.
  for (let start = 0; start < cells.count; start += 1024) {
    const batch = { ...points, cells: points.cells.subarray(start, start + 1024) };
    place(domain, batch, nodes.subarray(start * local.length, (start + 1024) * local.length), coordinates);
  }
  const blocks = [{ type, nodes: Int32Array.from(connectivity) }];
  return { mesh: { dimension, coordinates, blocks, groups: new Map() }, blocks: [{ points, nodes }] };
}

import { leastSquares } from '../../linalg/least-squares.js';
import type { SparseMatrix } from '../../linalg/sparse.js';
import { Triplets } from '../../linalg/triplets.js';
import type { Points, Space, Trace } from '../space.js';
import { parametersIn } from './cells.js';
import { checkNotPeriodic, grevilleSites, onePerNode } from './greville.js';
import { pointsAt, quadratureBlocks } from './regions.js';
import type { Part, SplineSpace } from './types.js';

/** The values of the polynomials: a row for each point, a column for each node. */
export function valueMatrix(space: Space, sets: Points[]): SparseMatrix {
  const entries = new Triplets();
  let row = 0;
  for (const points of sets) {
    const { functions, nodes, values, tableOf } = space.tabulate(points, 0);
    for (let c = 0; c < points.cells.length; c++)
      for (let q = 0; q < points.perCell; q++, row++)
        for (let a = 0, start = ((tableOf?.[c] ?? 0) * points.perCell + q) * functions; a < functions; a++) {
          if (values[start + a] === 0) continue;
          entries.add(row, nodes[c * functions + a], values[start + a]);
        }
  }
  return entries.matrix(row, space.size);
}

/** Gauss points that make the fit an L² projection in the parameters. */
export function gaussSamples(
  { domain, degree }: Pick<SplineSpace, 'domain' | 'degree'>,
  parts: Part[],
): { sets: Points[]; weights: Float64Array } {
  const blocks = quadratureBlocks(domain.cells, parts, 2 * degree + 2);
  const weights = blocks.flatMap(({ sides: [{ cells, normals }], weights: reference }) =>
    [...cells].flatMap((cell) => {
      const [low, high] = [0, 1].map((end) => parametersIn(domain.cells, cell, [end, end, end]).parameters);
      const size = low.reduce((all, u, axis) => (normals?.[axis] ? all : all * (high[axis] - u)), 1);
      return [...reference!].map((weight) => weight * size);
    }),
  );
  return { sets: blocks.map(({ sides }) => sides[0]), weights: Float64Array.from(weights) };
}

/**
 * Whole sides and patches are interpolated at their Greville points, so that neighbouring groups agree where they
 * meet. Anything less has too few of these, and is projected.
 */
export function splineTrace(space: SplineSpace, group: string | undefined, project: boolean): Trace {
  const { domain } = space;
  const parts = domain.parts(group);
  for (const part of parts) checkNotPeriodic(space, part);
  const interpolation = () => pointsAt(domain, onePerNode(parts.flatMap((part) => grevilleSites(space, part))));
  const { sets, weights } =
    project || parts.some(({ cells }) => cells)
      ? gaussSamples(space, parts)
      : { sets: [interpolation()], weights: undefined };
  const B = valueMatrix(space, sets);
  const nodes = Int32Array.from(new Set(B.pattern.indices)).sort();
  const columns = new Int32Array(space.size);
  for (let column = 0; column < nodes.length; column++) columns[nodes[column]] = column;
  const pattern = { ...B.pattern, columns: nodes.length, indices: B.pattern.indices.map((node) => columns[node]) };
  let solve: Trace['fit'] | undefined;
  return {
    nodes,
    sampling: valueMatrix(domain.geometry.space, sets),
    fit(values, transpose) {
      solve ??= leastSquares({ ...B, pattern }, weights);
      return solve(values, transpose);
    },
  };
}

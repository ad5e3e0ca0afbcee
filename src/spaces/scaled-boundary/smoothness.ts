// The C¹ functions on scaled-boundary patches (Reichle et al. 2023, §4.1). The paper takes the null space of a Gram
// matrix of all jumps. Here the conditions along each interface are solved in closed form, which keeps the functions
// local, and only the few at the vertices need a rank.
import { range } from '../../geometry/grid.js';
import { basisSize, greville } from '../../geometry/spline/knots.js';
import { inBases, netSize } from '../../geometry/spline/patch.js';
import { distance } from '../../geometry/points.js';
import { transfer } from '../../geometry/spline/transfer.js';
import { fromTriplets, type SparseMatrix } from '../../linalg/sparse.js';
import { constrained, type ConstraintOptions } from '../constrained.js';
import type { SplineSpace } from '../spline/types.js';
import { type Combination, seamOf } from './slopes.js';

function matrixOf(rows: Combination[], columns: number): SparseMatrix {
  const entries = rows.flatMap((row, i) => row.map(([j, value]) => [i, j, value]));
  const [i, j, v] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  return fromTriplets(rows.length, columns, i, j, v);
}

const times = (factor: number, row: Combination): Combination =>
  factor ? row.map(([j, value]) => [j, factor * value]) : [];

/** `blockOf` numbers the centre of each patch, which is its side η = 0. */
export function smoothSubspace(
  space: SplineSpace,
  blockOf: number[],
  options: ConstraintOptions,
): SplineSpace & { extraction: SparseMatrix } {
  const { patches, topology } = space.domain;
  const nets = patches.map((shape, k) => inBases(shape, space.patches[k].bases));
  /** Each node's coefficient in the functions that remain. Unless it is set, the node is a function itself. */
  const rows: Combination[] = [];
  let count = 3 * (Math.max(...blockOf) + 1);
  const fresh = (): Combination => [[count++, 1]];
  const rowOf = (node: number): Combination => {
    rows[node] ??= fresh();
    return rows[node];
  };

  // On the two rings about a centre, coefficients are one affine function of the control points.
  const radii: number[] = [];
  const affine = (k: number, x: number[]): Combination => {
    const block = blockOf[k];
    const centre = patches[k].points[0];
    const offsets = x.map((value, i) => (value - centre[i]) / radii[block]);
    return [1, ...offsets].map((value, a): [number, number] => [3 * block + a, value]);
  };
  nets.forEach((net, k) => {
    const [size] = netSize(net);
    radii[blockOf[k]] ??= distance(net.points[0], net.points[size]);
    for (const a of range(2 * size))
      rows[space.patches[k].nodes[a]] = times(
        net.weights?.[a] ?? 1,
        affine(k, a < size ? patches[k].points[0] : net.points[a]),
      );
  });

  const atVertices = topology.interfaces.flatMap((link) => {
    const { trace, basis, smoother, rows: conditions } = seamOf(space, nets, link);
    const [{ patch, side }] = link.sides;
    const isRay = side < 2;
    const size = basisSize(smoother);
    const secondRing = (): Combination => {
      const { points } = patches[patch];
      const t = greville(smoother)[1];
      const end = points[side ? points.length - 1 : points.length / 2];
      return affine(
        patch,
        points[0].map((x, i) => x + t * (end[i] - x)),
      );
    };
    const inner = range(size - 2).map((j) => (isRay && j === 0 ? secondRing() : fresh()));
    const coarse = [rowOf(trace[0]), ...inner, rowOf(trace.at(-1)!)];
    const units = range(size).map((i) => range(size).map((j) => Number(i === j)));
    transfer(units, [smoother], [basis]).forEach((factors, i) => {
      if (i > 0 && i < trace.length - 1) rows[trace[i]] = factors.flatMap((factor, j) => times(factor, coarse[j]));
    });
    // The two nodes at either end are beside the next interface too.
    for (const [[node, pivot], ...rest] of conditions.slice(2, -2))
      rows[node] = rest.flatMap(([other, value]) => times(-value / pivot, rowOf(other)));
    return [...conditions.slice(0, isRay ? 0 : 2), ...conditions.slice(-2)];
  });
  const all = range(space.size).map(rowOf);
  return constrained({ ...space, extraction: matrixOf(all, count) }, matrixOf(atVertices, space.size), options);
}

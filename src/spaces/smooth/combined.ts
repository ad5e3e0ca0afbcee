// A space whose functions are sums of B-splines from several tensor-product spaces. Only the cells near edges
// need more than the first of them, so the others are integrated at its low degree and share their tables.
import { InputError } from '../../../transforms/errors.js';
import { multiIndices } from '../../geometry/multi-index.js';
import { leastSquares } from '../../linalg/least-squares.js';
import { tripleProduct } from '../../linalg/products.js';
import { identity, multiply, multiplyTransposed, sequence, type SparseMatrix } from '../../linalg/sparse.js';
import { Triplets } from '../../linalg/triplets.js';
import type { Points, Space, Table, Trace } from '../space.js';
import { gaussSamples, valueMatrix } from '../spline/trace.js';
import type { SplineDomain, SplineSpace } from '../spline/types.js';

/** Smooth across interfaces. Its functions depend on the geometry, which a design therefore may not move. */
export interface SmoothSpace extends Space {
  domain: SplineDomain;
  /** The number of independent functions. */
  dimension: number;
  /** The order of the derivatives that are continuous. */
  smoothness: number;
  extraction: SparseMatrix;
}

export type Summand = [space: number, node: number, value: number];

function subset({ cells, perCell, xi }: Points, kept: number[]): Points {
  const length = 2 * perCell;
  const own =
    xi.length === length ? xi : Float64Array.from(kept.flatMap((c) => [...xi.subarray(c * length, (c + 1) * length)]));
  return { cells: Int32Array.from(kept, (c) => cells[c]), perCell, xi: own };
}

/** `shares[s]` has a row for each node of tensor-product space s, and a column for each function. */
function tabulator(tensorSpaces: SplineSpace[], shares: SparseMatrix[]): Space['tabulate'] {
  const all = { cells: sequence(tensorSpaces[0].domain.cells.count), perCell: 1, xi: new Float64Array(2) };
  const special = new Uint8Array(all.cells.length);
  tensorSpaces.forEach((space, s) => {
    const { functions, nodes } = space.tabulate(all, 0);
    const { pattern, values } = shares[s];
    nodes.forEach((node, k) => {
      const from = pattern.offsets[node];
      const to = pattern.offsets[node + 1];
      if (s ? to > from : to !== from + 1 || values[from] !== 1) special[Math.floor(k / functions)] = 1;
    });
  });
  /** Each summand of each function on the c-th cell of the tables. */
  const forEachShare = (
    tables: Table[],
    c: number,
    visit: (table: Table, a: number, node: number, value: number) => void,
  ) =>
    tables.forEach((table, s) => {
      const { offsets, indices } = shares[s].pattern;
      for (let a = 0; a < table.functions; a++) {
        const node = table.nodes[c * table.functions + a];
        for (let k = offsets[node]; k < offsets[node + 1]; k++) visit(table, a, indices[k], shares[s].values[k]);
      }
    });

  return (points, order) => {
    const [plain, near] = [0, 1].map((kind) =>
      [...points.cells.keys()].filter((c) => special[points.cells[c]] === kind),
    );
    const low = tensorSpaces[0].tabulate(subset(points, plain), order);
    const tables = tensorSpaces.map((space) => space.tabulate(subset(points, near), order));
    const places = near.map((_, c) => {
      const own = new Map<number, number>();
      forEachShare(tables, c, (_table, _a, node) => own.set(node, own.get(node) ?? own.size));
      return own;
    });
    const functions = places.reduce((most, { size }) => Math.max(most, size), low.functions);
    const lines = points.perCell * multiIndices(2, order).length;
    const shared = low.values.length / (lines * low.functions);
    const values = new Float64Array((shared + near.length) * lines * functions);
    const nodes = new Int32Array(points.cells.length * functions);
    const tableOf = new Int32Array(points.cells.length);
    for (let line = 0; line < shared * lines; line++)
      values.set(low.values.subarray(line * low.functions, (line + 1) * low.functions), line * functions);
    const { offsets, indices } = shares[0].pattern;
    plain.forEach((c, k) => {
      tableOf[c] = low.tableOf?.[k] ?? 0;
      for (let a = 0; a < functions; a++)
        nodes[c * functions + a] = indices[offsets[low.nodes[k * low.functions + (a < low.functions ? a : 0)]]];
    });
    near.forEach((c, k) => {
      const own = [...places[k].keys()];
      nodes.fill(own[0], c * functions, (c + 1) * functions).set(own, c * functions);
      tableOf[c] = shared + k;
      forEachShare(tables, k, ({ functions: stride, values: source, tableOf: sourceOf }, a, node, value) => {
        const from = (sourceOf?.[k] ?? 0) * lines * stride + a;
        const to = (shared + k) * lines * functions + places[k].get(node)!;
        for (let line = 0; line < lines; line++) values[to + line * functions] += value * source[from + line * stride];
      });
    });
    return { functions, nodes, values, tableOf };
  };
}

/** A E */
export const restricted = (A: SparseMatrix, E: SparseMatrix): SparseMatrix =>
  tripleProduct(identity(A.pattern.rows), A.pattern, E)(A);

/** The L² projection in the parameters, onto the span of the extraction. */
function projection(space: Space, group?: string): Trace {
  if (group !== undefined)
    throw new InputError(`A smooth space has no nodes that belong to "${group}" alone. Hold it there by withBoundary.`);
  const domain = space.domain as SplineDomain;
  const E = space.extraction!;
  const { sets, weights } = gaussSamples({ domain, degree: space.degree }, domain.parts());
  const solve = leastSquares(restricted(valueMatrix(space, sets), E), weights);
  return {
    nodes: sequence(space.size),
    sampling: valueMatrix(domain.geometry.space, sets),
    fit: (values, transpose) => (transpose ? solve(multiplyTransposed(E, values), true) : multiply(E, solve(values))),
  };
}

export function combinedSpace(
  tensorSpaces: SplineSpace[],
  functions: Summand[][],
  { degree, smoothness }: Pick<SmoothSpace, 'degree' | 'smoothness'>,
): SmoothSpace {
  const size = functions.length;
  const triplets = tensorSpaces.map(() => new Triplets());
  functions.forEach((summands, column) => {
    for (const [space, node, value] of summands) triplets[space].add(node, column, value);
  });
  const shares = triplets.map((entries, s) => entries.matrix(tensorSpaces[s].size, size));
  return {
    domain: tensorSpaces[0].domain,
    size,
    dimension: size,
    degree,
    smoothness,
    extraction: identity(size),
    tabulate: tabulator(tensorSpaces, shares),
    trace(group) {
      return projection(this, group);
    },
    describe(node) {
      const [space, largest] = functions[node].reduce((a, b) => (Math.abs(b[2]) > Math.abs(a[2]) ? b : a));
      return tensorSpaces[space].describe(largest).replace(/^node \d+/, `function ${node}`);
    },
  };
}

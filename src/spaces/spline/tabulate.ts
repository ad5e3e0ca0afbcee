import { memo } from '../../../transforms/memo.js';
import { multiIndices } from '../../geometry/multi-index.js';
import { spanDerivatives } from '../../geometry/spline/basis.js';
import { product } from '../../geometry/grid.js';
import { type Basis, basisSize, findSpan } from '../../geometry/spline/knots.js';
import type { Points, Table } from '../space.js';
import type { Cells } from './cells.js';
import type { SpacePatch } from './types.js';

/** A direction of a patch: for each row of cells, its first function and its kind. */
interface Line {
  size: number;
  degree: number;
  firsts: number[];
  kinds: number[];
}

/** Adds an item to a list, and returns its index. */
function append<T>(list: T[], item: T): number {
  list.push(item);
  return list.length - 1;
}

/** Cells are of one kind when the knots around them agree in local coordinates. Each kind is a basis on [0, 1]. */
function classify(cells: Cells, patches: SpacePatch[]): { lines: Line[][]; kinds: Basis[] } {
  const kinds: Basis[] = [];
  const numbers = new Map<string, number>();
  const line = (basis: Basis, breaks: number[]): Line => {
    const { degree } = basis;
    const firsts = breaks.slice(1).map((end, e) => findSpan(basis, (breaks[e] + end) / 2) - degree);
    const rounding = 4e-16 * (Math.abs(breaks[0]) + Math.abs(breaks.at(-1)!));
    const kindOf = (first: number, e: number) => {
      const width = breaks[e + 1] - breaks[e];
      const knots = basis.knots.slice(first, first + 2 * degree + 2).map((t) => {
        const local = (t - breaks[e]) / width;
        const slack = Math.min((rounding / width) * (1 + Math.abs(local)), 1e-8);
        return Math.abs(local - Math.round(local)) <= slack ? Math.round(local) : local;
      });
      // The outermost two knots have no effect on the span.
      const key = knots.slice(1, -1).reduce((text, t) => `${text} ${Math.round(t * 1e12)}`, '');
      return memo(numbers, key, () => append(kinds, { degree, knots }));
    };
    return { size: basisSize(basis), degree, firsts, kinds: firsts.map(kindOf) };
  };
  const known = new Map<string, Line>();
  const lines = patches.map(({ bases }, k) =>
    bases.map((basis, axis) => {
      const breaks = cells.grids[k].breaks[axis];
      const key = `${basis.degree};${basis.knots};${breaks}`;
      return memo(known, key, () => line(basis, breaks));
    }),
  );
  return { lines, kinds };
}

/** Values in one direction: [point][derivative][function]. */
type Factor = number[][][];

/** Writes [point][derivative][function] from `start` on, leaving the padding at zero. */
function multiplyOut(factors: Factor[], alphas: number[][], functions: number, values: Float64Array, start: number) {
  const one = [1];
  for (let q = 0; q < factors[0].length; q++)
    for (let d = 0; d < alphas.length; d++) {
      const x = factors[0][q][alphas[d][0]];
      const y = factors.length > 1 ? factors[1][q][alphas[d][1]] : one;
      const z = factors.length > 2 ? factors[2][q][alphas[d][2]] : one;
      for (let k = 0, at = start; k < z.length; k++)
        for (let j = 0; j < y.length; j++) {
          const yz = y[j] * z[k];
          for (let i = 0; i < x.length; i++) values[at++] = x[i] * yz;
        }
      start += functions;
    }
}

/** Writes the nodes of the cell at `index`, then the first of them again up to `end`. */
function listNodes(lines: Line[], index: number[], map: Int32Array, nodes: Int32Array, start: number, end: number) {
  const [x, y, z] = lines;
  let at = start;
  for (let k = 0; k <= (z?.degree ?? 0); k++)
    for (let j = 0; j <= (y?.degree ?? 0); j++) {
      const row = y ? y.firsts[index[1]] + j + (z ? y.size * (z.firsts[index[2]] + k) : 0) : 0;
      for (let i = 0, first = row * x.size + x.firsts[index[0]]; i <= x.degree; i++) nodes[at++] = map[first + i];
    }
  while (at < end) nodes[at++] = nodes[start];
}

export function tabulator(cells: Cells, patches: SpacePatch[]): (points: Points, order: number) => Table {
  const dimension = patches[0].bases.length;
  const counts = patches.map(({ bases }) => product(bases.map(({ degree }) => degree + 1)));
  let classes: ReturnType<typeof classify> | undefined;
  return ({ cells: list, perCell, xi }, order) => {
    classes ??= classify(cells, patches);
    const { lines, kinds } = classes;
    const stray = list.find((cell) => cell < 0 || cell >= cells.count);
    if (stray !== undefined) throw new RangeError(`There is no cell ${stray} in a domain of ${cells.count}.`);
    const shared = xi.length === perCell * dimension;
    if (!shared && xi.length !== list.length * perCell * dimension)
      throw new RangeError(`${xi.length} coordinates do not fit ${list.length} cells of ${perCell} points.`);

    const factors: Factor[] = [];
    const factorNumbers = new Map<string | number, number>();
    const factorOf = (kind: number, c: number, axis: number) => {
      const start = (shared ? 0 : c * perCell * dimension) + axis;
      let key: string | number = kind * dimension + axis;
      if (!shared) for (let q = 0; q < perCell; q++) key = `${key} ${Math.round(xi[start + q * dimension] * 1e13)}`;
      return memo(factorNumbers, key, () => {
        const at = (q: number) => spanDerivatives(kinds[kind], kinds[kind].degree, xi[start + q * dimension], order);
        return append(
          factors,
          Array.from({ length: perCell }, (_, q) => at(q)),
        );
      });
    };

    const functions = list.reduce((most, cell) => Math.max(most, counts[cells.patchOf[cell]]), 1);
    const nodes = new Int32Array(list.length * functions);
    const tableOf = new Int32Array(list.length);
    const tables: Factor[][] = [];
    const tableNumbers = new Map<string, number>();
    const index = new Array<number>(dimension).fill(0);
    const chosen = [...index];
    list.forEach((cell, c) => {
      const k = cells.patchOf[cell];
      const grid = cells.grids[k];
      for (let axis = 0, rest = cell - grid.first; axis < dimension; axis++) {
        index[axis] = rest % grid.counts[axis];
        rest = (rest - index[axis]) / grid.counts[axis];
        chosen[axis] = factorOf(lines[k][axis].kinds[index[axis]], c, axis);
      }
      tableOf[c] = memo(tableNumbers, chosen.join(), () =>
        append(
          tables,
          chosen.map((f) => factors[f]),
        ),
      );
      listNodes(lines[k], index, patches[k].nodes, nodes, c * functions, (c + 1) * functions);
    });

    const alphas = multiIndices(dimension, order);
    const length = perCell * alphas.length * functions;
    const values = new Float64Array(tables.length * length);
    tables.forEach((table, t) => multiplyOut(table, alphas, functions, values, t * length));
    return { functions, nodes, values, ...(tables.length > 1 && { tableOf }) };
  };
}

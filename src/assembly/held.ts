// The functions of a space that touch prescribed coefficients: how they take the values, and what stays free of them.
import { memo } from '../../transforms/memo.js';
import { leastSquares } from '../linalg/least-squares.js';
import { entryRows, fromTriplets, identity, transposed } from '../linalg/sparse.js';
import type { Space } from '../spaces/space.js';
import { constrained } from '../spaces/constrained.js';

export type Column = { rows: number[]; values: number[] };

export interface Held {
  columns: Column[];
  /** The prescribed coefficients that decide the columns' factors. */
  rows: number[];
  /** From the values at `rows` to the factors, or the transpose. */
  fit(values: Float64Array, transpose?: boolean): Float64Array;
  /** The combinations of the columns that vanish at every prescribed coefficient. */
  free: Column[];
}

/** Where functions share prescribed coefficients, as smooth ones across patches do, their null space stays free. */
function entangled(space: Space, columns: Column[], isPrescribed: (row: number) => boolean): Held {
  const numbers = new Map<number, number>();
  const i: number[] = [];
  const j: number[] = [];
  const v: number[] = [];
  columns.forEach(({ rows, values }, column) => {
    const rounding = 1e-13 * Math.max(...values.map(Math.abs));
    rows.forEach((row, k) => {
      if (!isPrescribed(row) || Math.abs(values[k]) <= rounding) return;
      i.push(memo(numbers, row, () => numbers.size));
      j.push(column);
      v.push(values[k]);
    });
  });
  const count = numbers.size;
  const size = columns.length;
  const N = transposed(
    constrained({ ...space, size, extraction: identity(size) }, fromTriplets(count, size, i, j, v)).extraction,
  );
  const sums = Array.from({ length: N.pattern.rows }, () => new Map<number, number>());
  entryRows(N.pattern).forEach((own, k) => {
    const { rows, values } = columns[N.pattern.indices[k]];
    rows.forEach((row, a) => {
      if (!isPrescribed(row)) sums[own].set(row, (sums[own].get(row) ?? 0) + N.values[k] * values[a]);
    });
    // Factors at right angles to the null space are unique.
    i.push(count + own);
    j.push(N.pattern.indices[k]);
    v.push(N.values[k]);
  });
  const solve = leastSquares(fromTriplets(count + sums.length, size, i, j, v));
  return {
    columns,
    rows: [...numbers.keys()],
    fit: (values, transpose) =>
      transpose
        ? solve(values, true).subarray(0, count)
        : solve(Float64Array.from({ length: count + sums.length }, (_, k) => values[k] ?? 0)),
    free: sums.map((sum) => ({ rows: [...sum.keys()], values: [...sum.values()] })),
  };
}

export function heldOf(space: Space, columns: Column[], isPrescribed: (row: number) => boolean): Held {
  const holders = new Map<number, number>();
  for (const { rows, values } of columns)
    rows.forEach((row, k) => values[k] !== 0 && holders.set(row, (holders.get(row) ?? 0) + 1));
  // Mostly each has a prescribed coefficient to itself.
  const pivots = columns.map(({ rows, values }) => {
    const least = 1e-8 * Math.max(...values.map(Math.abs));
    return rows.findIndex((row, k) => isPrescribed(row) && holders.get(row) === 1 && Math.abs(values[k]) > least);
  });
  if (pivots.includes(-1)) return entangled(space, columns, isPrescribed);
  return {
    columns,
    rows: columns.map(({ rows }, j) => rows[pivots[j]]),
    fit: (values) => values.map((value, j) => value / columns[j].values[pivots[j]]),
    free: [],
  };
}

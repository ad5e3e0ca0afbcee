import { InputError } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';

/** Compressed rows: row `i` has the ascending columns `indices[offsets[i]]` to `indices[offsets[i + 1] - 1]`. */
export interface SparsePattern {
  rows: number;
  columns: number;
  offsets: Int32Array;
  indices: Int32Array;
}

/**
 * A matrix in compressed rows, with one value for each of `pattern.indices`. Both triangles are
 * always stored. Solvers cache their analysis by the identity of `pattern`.
 */
export interface SparseMatrix {
  pattern: SparsePattern;
  values: Float64Array;
  symmetric: boolean;
  /** Under MPI: this is one rank's share, and the matrix is the sum of all shares. */
  partial?: boolean;
}

export const aSparseMatrix = is.made<SparseMatrix>(
  'a sparse matrix',
  (value) => typeof value.pattern === 'object' && 'values' in value,
  (value) => (Array.isArray(value) ? 'Build one with sparseMatrix({ rows, columns, triplets }).' : undefined),
);

/** Turns counts, held from position 1 on, into offsets. */
export function accumulate(counts: Int32Array): Int32Array {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return counts;
}

/** The positions of `keys` (each below `count`) in stable ascending order, and where each key starts. */
export function groupBy(keys: ArrayLike<number>, count: number): { offsets: Int32Array; members: Int32Array } {
  const offsets = new Int32Array(count + 1);
  for (let k = 0; k < keys.length; k++) offsets[keys[k] + 1]++;
  const next = accumulate(offsets).slice();
  const members = new Int32Array(keys.length);
  for (let k = 0; k < keys.length; k++) members[next[keys[k]]++] = k;
  return { offsets, members };
}

/** Repeated entries are summed. `symmetric` only marks the matrix: give both triangles. */
export function fromTriplets(
  rows: number,
  columns: number,
  i: ArrayLike<number>,
  j: ArrayLike<number>,
  v: ArrayLike<number>,
  symmetric = false,
): SparseMatrix {
  if (i.length !== v.length || j.length !== v.length)
    throw new InputError(`Triplets need equal lengths, not ${i.length}, ${j.length} and ${v.length}.`);
  for (let k = 0; k < v.length; k++)
    if (i[k] >>> 0 !== i[k] || j[k] >>> 0 !== j[k] || i[k] >= rows || j[k] >= columns)
      throw new InputError(`Entry (${i[k]}, ${j[k]}) lies outside a ${rows} × ${columns} matrix.`);
  const byColumn = groupBy(j, columns).members;
  const byRow = groupBy(
    byColumn.map((k) => i[k]),
    rows,
  );
  const offsets = new Int32Array(rows + 1);
  const indices = new Int32Array(v.length);
  const values = new Float64Array(v.length);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    for (let q = byRow.offsets[row]; q < byRow.offsets[row + 1]; q++) {
      const k = byColumn[byRow.members[q]];
      if (count === offsets[row] || indices[count - 1] !== j[k]) indices[count++] = j[k];
      values[count - 1] += v[k];
    }
    offsets[row + 1] = count;
  }
  const pattern = { rows, columns, offsets, indices: indices.slice(0, count) };
  return { pattern, values: values.slice(0, count), symmetric };
}

function checkLengths({ rows, columns }: SparsePattern, left: Float64Array, right: Float64Array): void {
  if (left.length !== rows || right.length !== columns)
    throw new InputError(`Vectors of ${left.length} and ${right.length} do not fit a ${rows} × ${columns} matrix.`);
}

/** y = A x */
export function multiply(
  A: SparseMatrix,
  x: Float64Array,
  y: Float64Array = new Float64Array(A.pattern.rows),
): Float64Array {
  checkLengths(A.pattern, y, x);
  const { rows, offsets, indices } = A.pattern;
  const { values } = A;
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let k = offsets[i], end = offsets[i + 1]; k < end; k++) sum += values[k] * x[indices[k]];
    y[i] = sum;
  }
  return y;
}

/** |A| |x|, to which the rounding of A x is proportional. */
export function multiplyMagnitudes({ pattern, values }: SparseMatrix, x: Float64Array): Float64Array {
  const { rows, offsets, indices } = pattern;
  const y = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let k = offsets[i], end = offsets[i + 1]; k < end; k++) sum += Math.abs(values[k] * x[indices[k]]);
    y[i] = sum;
  }
  return y;
}

/** y = Aᵀ x */
export function multiplyTransposed(
  A: SparseMatrix,
  x: Float64Array,
  y: Float64Array = new Float64Array(A.pattern.columns),
): Float64Array {
  checkLengths(A.pattern, x, y);
  const { rows, offsets, indices } = A.pattern;
  const { values } = A;
  y.fill(0);
  for (let i = 0; i < rows; i++) {
    const xi = x[i];
    for (let k = offsets[i], end = offsets[i + 1]; k < end; k++) y[indices[k]] += values[k] * xi;
  }
  return y;
}

/** The row of each stored entry. */
export function entryRows({ rows, offsets }: SparsePattern): Int32Array {
  const result = new Int32Array(offsets[rows]);
  for (let i = 0; i < rows; i++) for (let k = offsets[i]; k < offsets[i + 1]; k++) result[k] = i;
  return result;
}

export function transposed({ pattern, values, symmetric }: SparseMatrix): SparseMatrix {
  const { offsets, members } = groupBy(pattern.indices, pattern.columns);
  const rows = entryRows(pattern);
  return {
    pattern: { rows: pattern.columns, columns: pattern.rows, offsets, indices: members.map((k) => rows[k]) },
    values: values.map((_, k) => values[members[k]]),
    symmetric,
  };
}

/** 0, 1, …, n − 1 */
export function sequence(n: number): Int32Array {
  const result = new Int32Array(n);
  for (let i = 0; i < n; i++) result[i] = i;
  return result;
}

export const copyOf = (matrix: SparseMatrix): SparseMatrix => ({ ...matrix, values: matrix.values.slice() });

export function identity(n: number): SparseMatrix {
  const pattern = { rows: n, columns: n, offsets: sequence(n + 1), indices: sequence(n) };
  return { pattern, values: new Float64Array(n).fill(1), symmetric: true };
}

export function diagonal({ pattern: { rows, offsets, indices }, values }: SparseMatrix): Float64Array {
  const result = new Float64Array(rows);
  for (let i = 0; i < rows; i++)
    for (let k = offsets[i]; k < offsets[i + 1]; k++) if (indices[k] === i) result[i] = values[k];
  return result;
}

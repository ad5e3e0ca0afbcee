import { SolveError } from '../../transforms/errors.js';
import { addScaled } from './products.js';
import { copyOf, identity, type SparseMatrix } from './sparse.js';

/** Applies (L U)⁻¹ or its transpose. */
export type Preconditioner = (b: Float64Array, transpose?: boolean) => Float64Array;

/** On a matrix scaled to entries of about 1, a smaller pivot makes the factors useless. */
const LEAST_PIVOT = 1e-6;

/** Gaussian elimination that drops all fill, in place. Returns false at an unusable pivot. */
function eliminate({ pattern, values }: SparseMatrix, pivots: Int32Array, positive: boolean): boolean {
  const { rows, offsets, indices } = pattern;
  const slot = new Int32Array(rows).fill(-1);
  for (let i = 0; i < rows; i++) {
    for (let k = offsets[i]; k < offsets[i + 1]; k++) slot[indices[k]] = k;
    for (let k = offsets[i]; k < pivots[i]; k++) {
      const j = indices[k];
      const factor = values[k] / values[pivots[j]];
      values[k] = factor;
      for (let q = pivots[j] + 1, end = offsets[j + 1]; q < end; q++)
        if (slot[indices[q]] >= offsets[i]) values[slot[indices[q]]] -= factor * values[q];
    }
    if (!((positive ? values[pivots[i]] : Math.abs(values[pivots[i]])) > LEAST_PIVOT)) return false;
  }
  return true;
}

function substitute(
  { pattern, values }: SparseMatrix,
  pivots: Int32Array,
  b: Float64Array,
  transpose: boolean,
): Float64Array {
  const { rows, offsets, indices } = pattern;
  const x = b.slice();
  const gather = (from: number, to: number): number => {
    let sum = 0;
    for (let k = from; k < to; k++) sum += values[k] * x[indices[k]];
    return sum;
  };
  const scatter = (from: number, to: number, factor: number): void => {
    for (let k = from; k < to; k++) x[indices[k]] -= values[k] * factor;
  };
  if (transpose) {
    for (let i = 0; i < rows; i++) {
      x[i] /= values[pivots[i]];
      scatter(pivots[i] + 1, offsets[i + 1], x[i]);
    }
    for (let i = rows - 1; i >= 0; i--) scatter(offsets[i], pivots[i], x[i]);
  } else {
    for (let i = 0; i < rows; i++) x[i] -= gather(offsets[i], pivots[i]);
    for (let i = rows - 1; i >= 0; i--) x[i] = (x[i] - gather(pivots[i] + 1, offsets[i + 1])) / values[pivots[i]];
  }
  return x;
}

/**
 * ILU(0) of a scaled matrix, which for a symmetric one is incomplete Cholesky (Meijerink and van der Vorst 1977). After
 * a breakdown it starts again with a larger diagonal (Manteuffel 1980). With `positive`, a negative pivot is a
 * breakdown too.
 */
export function incompleteFactors(A: SparseMatrix, positive: boolean): Preconditioner {
  const { rows, offsets, indices } = A.pattern;
  const pivots = new Int32Array(rows);
  for (let i = 0; i < rows; i++) {
    const k = indices.subarray(offsets[i], offsets[i + 1]).indexOf(i);
    if (k < 0) return incompleteFactors(addScaled(A, 0, identity(rows)), positive);
    pivots[i] = offsets[i] + k;
  }
  for (let shift = 0; shift < 1e9; shift = Math.max(1e-3, 4 * shift)) {
    const factors = copyOf(A);
    for (const k of pivots) factors.values[k] += A.values[k] > 0 ? shift : -shift;
    if (eliminate(factors, pivots, positive))
      return (b, transpose = false) => substitute(factors, pivots, b, transpose);
  }
  throw new SolveError('The incomplete factorisation broke down. Use the direct solver.');
}

import { type Matrix, matrixOf, type ReadonlyMatrix, sizeOf } from './shape.js';

/** The lower triangular L with L Lᵀ = sym A. It holds NaN unless sym A is positive definite. */
export function cholesky(A: ReadonlyMatrix): Matrix {
  const n = sizeOf('cholesky', A);
  const L = matrixOf(n, n, () => 0);
  for (let j = 0; j < n; j++) {
    let pivot = A[j][j];
    for (let k = 0; k < j; k++) pivot -= L[j][k] * L[j][k];
    // A zero pivot gives NaN, as a negative one does.
    const root = Math.sqrt(pivot);
    L[j][j] = root === 0 ? NaN : root;
    for (let i = j + 1; i < n; i++) {
      let sum = 0.5 * (A[i][j] + A[j][i]);
      for (let k = 0; k < j; k++) sum -= L[i][k] * L[j][k];
      L[i][j] = sum / L[j][j];
    }
  }
  return L;
}

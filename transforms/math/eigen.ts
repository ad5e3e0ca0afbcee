// The eigenbasis of a symmetric matrix, held constant. Eigenvectors have no derivative where eigenvalues coincide, so
// spectral functions are expanded in E = Qᵀ δA Q instead.
import { detached } from '../intrinsics.js';
import { exchange } from './elimination.js';
import { type Matrix, matrixOf, type ReadonlyMatrix, symmetricOf, type Vector, vectorOf } from './shape.js';
import { identity, matmul } from './tensor.js';

/** A = Q diag(values) Qᵀ */
export interface Eigen {
  values: Vector;
  Q: Matrix;
}

/** Jacobi's method needs under ten sweeps. A bound above 64 keeps the compiler from unrolling them. */
const MAX_SWEEPS = 65;

/** The Jacobi rotation that clears A[p][q]. Only the upper triangle of A is kept. */
function rotate(A: Matrix, Q: Matrix, p: number, q: number): void {
  const a = A[p][q];
  const cotangent = (0.5 * (A[q][q] - A[p][p])) / a;
  const t = a === 0 ? 0 : (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(cotangent * cotangent + 1));
  const c = 1 / Math.sqrt(t * t + 1);
  const s = t * c;
  const turn = (u: Vector, i: number, v: Vector, j: number): void => {
    const x = u[i];
    u[i] = c * x - s * v[j];
    v[j] = s * x + c * v[j];
  };
  A[p][p] -= t * a;
  A[q][q] += t * a;
  A[p][q] = 0;
  for (let k = 0; k < A.length; k++) {
    turn(Q[k], p, Q[k], q);
    if (k < p) turn(A[k], p, A[k], q);
    else if (k > q) turn(A[p], k, A[q], k);
    else if (k > p && k < q) turn(A[p], k, A[k], q);
  }
}

export function eigen(symmetric: ReadonlyMatrix): Eigen {
  const n = symmetric.length;
  const A = detached(matrixOf(n, n, (i, j) => symmetric[i][j]));
  const Q = identity(n);
  for (let sweep = 0; sweep < (n > 2 ? MAX_SWEEPS : 1); sweep++) {
    for (let p = 0; p < n; p++) for (let q = p + 1; q < n; q++) rotate(A, Q, p, q);
    // Each entry is measured against its own diagonal, so that small eigenvalues keep their digits.
    let converged = true;
    for (let p = 0; p < n - 2; p++)
      for (let q = p + 1; q < n; q++)
        if (Math.abs(A[p][q]) > 2 ** -55 * Math.min(Math.abs(A[p][p]), Math.abs(A[q][q]))) converged = false;
    if (converged) break;
  }
  return { values: vectorOf(n, (i) => A[i][i]), Q };
}

/** Puts the eigenvalues in ascending order, in place. */
export function ascending({ values, Q }: Eigen): Eigen {
  for (let i = 0; i < values.length; i++)
    for (let j = i + 1; j < values.length; j++)
      if (values[j] < values[i]) {
        exchange(values, i, j);
        for (const row of Q) exchange(row, i, j);
      }
  return { values, Q };
}

/** Q S Qᵀ, for a symmetric S. */
export function congruence(Q: Matrix, S: ReadonlyMatrix): Matrix {
  const QS = matmul(Q, S);
  return symmetricOf(Q.length, (i, j) => {
    let sum = 0;
    for (let k = 0; k < Q.length; k++) sum += QS[i][k] * Q[j][k];
    return sum;
  });
}

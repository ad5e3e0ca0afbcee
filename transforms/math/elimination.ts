// Gaussian elimination. Pivots move by conditional exchanges, so that every index is known at compile time.
import { InputError } from '../errors.js';
import { derivativeOrder, detached, perturbation } from '../intrinsics.js';
import { type Matrix, matrixOf, type ReadonlyMatrix, type ReadonlyVector, type Vector, vectorOf } from './shape.js';

export function exchange(v: Vector, i: number, j: number): void {
  const kept = v[i];
  v[i] = v[j];
  v[j] = kept;
}

function exchangeRows(A: Matrix, i: number, k: number, first: number): void {
  for (let j = first; j < A.length; j++) {
    const kept = A[i][j];
    A[i][j] = A[k][j];
    A[k][j] = kept;
  }
}

function largest(row: Vector, first: number): number {
  let most = 0;
  for (let j = first; j < row.length; j++) most = Math.max(most, Math.abs(row[j]));
  return most;
}

/** Clears column k below the pivot, and leaves the multipliers there. */
function eliminate(A: Matrix, k: number, pivot: number): void {
  for (let i = k + 1; i < A.length; i++) {
    const row = A[i];
    const factor = A[i][k] / pivot;
    row[k] = factor;
    for (let j = k + 1; j < A.length; j++) row[j] -= factor * A[k][j];
  }
}

/** b ↦ A⁻¹b for the value of A, by LU factors with scaled partial pivoting. A singular A gives no finite result. */
export function factorise(A: ReadonlyMatrix): (b: ReadonlyVector) => Vector {
  const n = A.length;
  const LU = detached(matrixOf(n, n, (i, j) => A[i][j]));
  const weights = vectorOf(n, (i) => 1 / largest(LU[i], 0));
  const exchanged = vectorOf(n, () => vectorOf(n, () => false));
  for (let k = 0; k < n - 1; k++) {
    for (let i = k + 1; i < n; i++) {
      exchanged[k][i] = weights[i] * Math.abs(LU[i][k]) > weights[k] * Math.abs(LU[k][k]);
      if (exchanged[k][i]) {
        exchangeRows(LU, i, k, k);
        exchange(weights, i, k);
      }
    }
    eliminate(LU, k, LU[k][k]);
  }
  return (b) => {
    const x = vectorOf(n, (i) => b[i]);
    for (let k = 0; k < n - 1; k++) {
      for (let i = k + 1; i < n; i++) if (exchanged[k][i]) exchange(x, i, k);
      for (let i = k + 1; i < n; i++) x[i] -= LU[i][k] * x[k];
    }
    for (let i = n - 1; i >= 0; i--) {
      for (let j = i + 1; j < n; j++) x[i] -= LU[i][j] * x[j];
      x[i] /= LU[i][i];
    }
    return x;
  };
}

/** b ↦ A⁻¹b, differentiated implicitly: each pass of x = x₀ + A₀⁻¹(δb − δA x) makes one more order exact. */
export function solverOf(A: ReadonlyMatrix): (b: ReadonlyVector) => Vector {
  const n = A.length;
  const solve = factorise(A);
  if (derivativeOrder() === 0) return solve;
  const change = matrixOf(n, n, (i, j) => perturbation(A[i][j]));
  return (b) => {
    const value = solve(vectorOf(n, (i) => detached(b[i])));
    let x = value;
    for (let pass = 0; pass < derivativeOrder(); pass++) {
      const load = vectorOf(n, (i) => perturbation(b[i]));
      for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) load[i] -= change[i][j] * x[j];
      x = solve(load).map((dx, i) => value[i] + perturbation(dx));
    }
    return x;
  };
}

/**
 * det A = factor · det(block), with a 3×3 block. Pivoting is complete, so the block holds what is singular in A, and
 * its determinant needs no division. If a pivot is zero even so, det A vanishes to third order.
 */
export function condense(A: ReadonlyMatrix): { factor: number; block: Matrix } {
  const n = A.length;
  const U = matrixOf(n, n, (i, j) => A[i][j]);
  let factor = 1;
  for (let k = 0; k < n - 3; k++) {
    const sizes = vectorOf(n, (i) => (i < k ? 0 : largest(U[i], k)));
    for (let i = k + 1; i < n; i++) {
      if (!(sizes[i] > sizes[k])) continue;
      exchangeRows(U, i, k, k);
      sizes[k] = sizes[i];
      factor = -factor;
    }
    for (let j = k + 1; j < n; j++) {
      if (!(Math.abs(U[k][j]) > Math.abs(U[k][k]))) continue;
      for (let i = k; i < n; i++) exchange(U[i], j, k);
      factor = -factor;
    }
    const pivot = U[k][k];
    if (derivativeOrder() > 3 && pivot === 0)
      throw new InputError('det has derivatives up to third order only where the rank falls short by four or more.');
    eliminate(U, k, pivot === 0 ? 1 : pivot);
    factor *= pivot;
  }
  return { factor, block: matrixOf(3, 3, (i, j) => U[n - 3 + i][n - 3 + j]) };
}

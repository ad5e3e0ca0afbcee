// The logarithm and square root of a symmetric positive definite matrix.
import { derivativeOrder, perturbation } from '../intrinsics.js';
import { expansion, logarithm } from './divided-differences.js';
import { ascending, congruence, type Eigen, eigen } from './eigen.js';
import { type Matrix, type ReadonlyMatrix, sizeOf, sumOf, symmetricOf } from './shape.js';
import { sym, transpose } from './tensor.js';

/** The eigenbasis of sym A, and the perturbation E in it. All eigenvalues are NaN unless all are positive. */
function positiveBasis(A: ReadonlyMatrix, sorted: boolean): Eigen & { E: Matrix } {
  const S = sym(A);
  const { values, Q } = sorted ? ascending(eigen(S)) : eigen(S);
  const nanUnlessPositive = Math.min(...values) > 0 ? 0 : NaN;
  const E = derivativeOrder() > 0 ? congruence(transpose(Q), perturbation(S)) : [];
  return { values: values.map((value) => value + nanUnlessPositive), Q, E };
}

/** log(sym A); NaN unless sym A is positive definite. */
export function logm(A: ReadonlyMatrix): Matrix {
  const n = sizeOf('logm', A);
  const { values, Q, E } = positiveBasis(A, derivativeOrder() > 1);
  return congruence(Q, symmetricOf(n, expansion(logarithm, values, E)));
}

/** The positive definite root of sym A; NaN unless sym A is positive definite. */
export function sqrtm(A: ReadonlyMatrix): Matrix {
  const n = sizeOf('sqrtm', A);
  const { values, Q, E } = positiveBasis(A, false);
  const roots = values.map((value) => Math.sqrt(value));
  // (√Λ + X)² = Λ + E gives Xᵢⱼ = (E − X²)ᵢⱼ/(√λᵢ + √λⱼ). Each pass makes one more order exact.
  let X = symmetricOf(n, () => 0);
  for (let pass = 0; pass < derivativeOrder(); pass++) {
    const last = X;
    X = symmetricOf(n, (i, j) => (E[i][j] - sumOf(n, (k) => last[i][k] * last[k][j])) / (roots[i] + roots[j]));
  }
  for (let i = 0; i < n; i++) X[i][i] += roots[i];
  return congruence(Q, X);
}

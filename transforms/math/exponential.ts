// The exponential of any square matrix, with derivatives in any direction.
import { derivativeOrder, detached, perturbation } from '../intrinsics.js';
import { expansion, exponential } from './divided-differences.js';
import { ascending, congruence, eigen } from './eigen.js';
import { stumpff } from './series.js';
import { type Matrix, matrixOf, type ReadonlyMatrix, sizeOf, sumOf } from './shape.js';
import { add, identity, matmul, scale, subtract, sym, transpose } from './tensor.js';

/** With A = μI + B and B² = qI, exp A = e^μ (cosh √q I + sinh √q/√q B). */
function twoByTwo([[a, b], [c, d]]: ReadonlyMatrix): Matrix {
  const mean = 0.5 * (a + d);
  const half = 0.5 * (a - d);
  const q = half * half + b * c;
  let even: number;
  let odd: number;
  if (detached(q) > 1) {
    // e^μ and cosh √q may underflow and overflow where their product does neither.
    const root = Math.sqrt(q);
    const high = Math.exp(mean + root);
    const low = Math.exp(mean - root);
    even = 0.5 * (high + low);
    odd = (0.5 * (high - low)) / root;
  } else {
    even = Math.exp(mean) * stumpff(0, -q);
    odd = Math.exp(mean) * stumpff(1, -q);
  }
  return [
    [even + odd * half, odd * b],
    [odd * c, even - odd * half],
  ];
}

/** Q X Qᵀ. The work on the skew part folds away if X is known to be symmetric. */
function rotated(Q: Matrix, X: Matrix): Matrix {
  const S = sym(X);
  return add(congruence(Q, S), matmul(matmul(Q, subtract(X, S)), transpose(Q)));
}

/** At a symmetric A. The direction of a derivative need not be symmetric. */
function bySpectrum(A: ReadonlyMatrix): Matrix {
  const { values, Q } = derivativeOrder() > 1 ? ascending(eigen(A)) : eigen(A);
  const change = matrixOf(A.length, A.length, (i, j) => perturbation(A[i][j]));
  const E = derivativeOrder() > 0 ? rotated(transpose(Q), change) : [];
  return rotated(Q, matrixOf(A.length, A.length, expansion(exponential, values, E)));
}

/** A Taylor polynomial of A/2ˢ, four terms at a time (Paterson and Stockmeyer), then s squarings. */
function bySquaring(A: ReadonlyMatrix): Matrix {
  const n = A.length;
  const size = detached(Math.sqrt(sumOf(n, (i) => sumOf(n, (j) => A[i][j] ** 2))));
  const squarings = Math.max(0, Math.ceil(Math.log2(2 * size)));
  const B = scale(size < Infinity ? 2 ** -squarings : NaN, A);
  const square = matmul(B, B);
  const powers = [identity(n), B, square, matmul(square, B)];
  const fourth = matmul(square, square);
  const X = matrixOf(n, n, () => 0);
  const assign = (Y: Matrix): void => {
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) X[i][j] = Y[i][j];
  };
  // A count that depends on the data keeps this a loop, which halves the code. One pass is enough to give NaN.
  const blocks = size < Infinity ? 4 + (derivativeOrder() >> 2) : 1;
  for (let pass = 1; pass <= blocks; pass++) {
    // With m = 4 (blocks − pass), X becomes Σ Bᵏ m!/(m + k)!.
    const m = 4 * (blocks - pass);
    const ratios = [1, 0, 0, 0, 0];
    for (let k = 1; k <= 4; k++) ratios[k] = ratios[k - 1] / (m + k);
    const Y = matmul(fourth, X);
    assign(matrixOf(n, n, (i, j) => ratios[4] * Y[i][j] + sumOf(4, (k) => ratios[k] * powers[k][i][j])));
  }
  if (size < Infinity) for (let k = 0; k < squarings; k++) assign(matmul(X, X));
  return X;
}

/** The exponential of any square matrix. */
export function expm(A: ReadonlyMatrix): Matrix {
  const n = sizeOf('expm', A);
  if (n === 1) return [[Math.exp(A[0][0])]];
  if (n === 2) return twoByTwo(A);
  // The compiler decides this when mirrored entries are one expression, as in sym(A). Otherwise it keeps both ways.
  const asymmetry = sumOf(n, (i) => sumOf(i, (j) => Math.abs(A[i][j] - A[j][i])));
  return n === 3 && asymmetry === 0 ? bySpectrum(A) : bySquaring(A);
}

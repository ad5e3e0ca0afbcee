// The algebra of small vectors and matrices. Every function returns new plain arrays.
import { InputError } from '../errors.js';
import { derivativeOrder, detached, perturbation } from '../intrinsics.js';
import { condense, solverOf } from './elimination.js';
import {
  columnsOf,
  describeShape,
  isMatrix,
  lengthOf,
  type Matrix,
  matrixOf,
  type ReadonlyMatrix,
  type ReadonlyVector,
  requireAlike,
  requireLength,
  sizeOf,
  sumOf,
  symmetricOf,
  type Tensor,
  type Vector,
  vectorOf,
} from './shape.js';

export type { Matrix, ReadonlyMatrix, ReadonlyVector, Vector };

type Alike<T extends Tensor> = T extends ReadonlyVector ? Vector : Matrix;

/** a · b. */
export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  requireLength('dot', b, lengthOf('dot', a));
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** a × b, in three dimensions. */
export function cross(a: ReadonlyVector, b: ReadonlyVector): Vector {
  requireLength('cross', a, 3);
  requireLength('cross', b, 3);
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** A : B = Σ AᵢⱼBᵢⱼ */
export function ddot(A: ReadonlyMatrix, B: ReadonlyMatrix): number {
  const columns = columnsOf('ddot', A);
  requireAlike('ddot', A, B);
  let sum = 0;
  for (let i = 0; i < A.length; i++) for (let j = 0; j < columns; j++) sum += A[i][j] * B[i][j];
  return sum;
}

/** The Euclidean or Frobenius norm. It has no derivative at zero, though `norm(x) ** 2` has. */
export const norm = (A: Tensor): number => Math.sqrt(isMatrix(A) ? ddot(A, A) : dot(A, A));

/** |v| v, whose derivatives at zero are zero. */
export function signedSquare(v: number): number;
export function signedSquare(v: ReadonlyVector): Vector;
export function signedSquare(v: number | ReadonlyVector): number | Vector {
  if (typeof v === 'number') return Math.abs(v) * v;
  lengthOf('signedSquare', v);
  const square = dot(v, v);
  return scale(square === 0 ? 0 : Math.sqrt(square), v);
}

function entrywise<T extends Tensor>(name: string, A: T, B: Tensor, op: (a: number, b: number) => number): Alike<T> {
  requireAlike(name, A, B);
  const result = isMatrix(A)
    ? matrixOf(A.length, A[0].length, (i, j) => op(A[i][j], (B as ReadonlyMatrix)[i][j]))
    : vectorOf(A.length, (i) => op(A[i] as number, B[i] as number));
  return result as Alike<T>;
}

/** A + B, for two vectors or two matrices. */
export const add = <T extends Tensor>(A: T, B: T extends ReadonlyVector ? ReadonlyVector : ReadonlyMatrix): Alike<T> =>
  entrywise('add', A, B, (a, b) => a + b);

/** A − B, for two vectors or two matrices. */
export const subtract: typeof add = (A, B) => entrywise('subtract', A, B, (a, b) => a - b);

/** s A, for a vector or a matrix. */
export function scale<T extends Tensor>(s: number, A: T): Alike<T> {
  if (typeof s !== 'number') throw new InputError(`scale needs a number first, not ${describeShape(s)}.`);
  return entrywise('scale', A, A, (a) => s * a);
}

/** The n×n unit matrix. */
export function identity(n: number): Matrix {
  if (!Number.isInteger(n) || n < 1) throw new InputError(`identity needs a size of 1 or more, not ${n}.`);
  return matrixOf(n, n, (i, j) => (i === j ? 1 : 0));
}

/** The sum of the diagonal. */
export const trace = (A: ReadonlyMatrix): number => sumOf(sizeOf('trace', A), (i) => A[i][i]);

/** Aᵀ. */
export const transpose = (A: ReadonlyMatrix): Matrix =>
  matrixOf(columnsOf('transpose', A), A.length, (i, j) => A[j][i]);

/** The product A B of two matrices. */
export function matmul(A: ReadonlyMatrix, B: ReadonlyMatrix): Matrix {
  const columns = columnsOf('matmul', B);
  if (columnsOf('matmul', A) !== B.length)
    throw new InputError(`matmul cannot multiply ${describeShape(A)} by ${describeShape(B)}.`);
  return matrixOf(A.length, columns, (i, j) => {
    let sum = 0;
    for (let k = 0; k < B.length; k++) sum += A[i][k] * B[k][j];
    return sum;
  });
}

/** The product A v of a matrix and a vector. */
export function matvec(A: ReadonlyMatrix, v: ReadonlyVector): Vector {
  requireLength('matvec', v, columnsOf('matvec', A));
  return vectorOf(A.length, (i) => dot(A[i], v));
}

/** a ⊗ b */
export const outer = (a: ReadonlyVector, b: ReadonlyVector): Matrix =>
  matrixOf(lengthOf('outer', a), lengthOf('outer', b), (i, j) => a[i] * b[j]);

/** (A + Aᵀ)/2 */
export const sym = (A: ReadonlyMatrix): Matrix =>
  symmetricOf(sizeOf('sym', A), (i, j) => (i === j ? A[i][i] : 0.5 * (A[i][j] + A[j][i])));

/** A − (tr A/n) I, for an n×n matrix. */
export function dev(A: ReadonlyMatrix): Matrix {
  const n = sizeOf('dev', A);
  const mean = trace(A) / n;
  return matrixOf(n, n, (i, j) => (i === j ? A[i][i] - mean : A[i][j]));
}

/** The matrix of v ↦ w × v. */
export function skew(w: ReadonlyVector): Matrix {
  requireLength('skew', w, 3);
  return [
    [0, -w[2], w[1]],
    [w[2], 0, -w[0]],
    [-w[1], w[0], 0],
  ];
}

/** The vector w with skew(w) = (W − Wᵀ)/2. */
export function axial(W: ReadonlyMatrix): Vector {
  if (sizeOf('axial', W) !== 3) throw new InputError(`axial needs a 3×3 matrix, not ${describeShape(W)}.`);
  return [0.5 * (W[2][1] - W[1][2]), 0.5 * (W[0][2] - W[2][0]), 0.5 * (W[1][0] - W[0][1])];
}

function signedMinor(A: ReadonlyMatrix, i: number, j: number): number {
  const n = A.length;
  if (n === 1) return 1;
  if (n === 2) return i === j ? A[1 - i][1 - j] : -A[1 - i][1 - j];
  if (n > 3) return (-1) ** (i + j) * det(matrixOf(n - 1, n - 1, (k, l) => A[k < i ? k : k + 1][l < j ? l : l + 1]));
  const a = A[(i + 1) % 3];
  const b = A[(i + 2) % 3];
  const k = (j + 1) % 3;
  const l = (j + 2) % 3;
  return a[k] * b[l] - a[l] * b[k];
}

/** ∂(det A)/∂A, which is det A · A⁻ᵀ where A has an inverse. */
export const cofactor = (A: ReadonlyMatrix): Matrix =>
  matrixOf(sizeOf('cofactor', A), A.length, (i, j) => signedMinor(A, i, j));

const byFirstRow = (A: ReadonlyMatrix): number => sumOf(A.length, (j) => A[0][j] * signedMinor(A, 0, j));

/** The determinant. Its derivatives also hold at a singular matrix. */
export function det(A: ReadonlyMatrix): number {
  const n = sizeOf('det', A);
  if (n === 3 && derivativeOrder() > 0) {
    // det(B + E) = det B + cof B : E + B : cof E + det E. In this form all derivatives share the cofactors.
    const B = detached(A);
    const E = perturbation(A);
    const linear = byFirstRow(B) + ddot(cofactor(B), E);
    if (derivativeOrder() === 1) return linear;
    return linear + ddot(B, cofactor(E)) + (derivativeOrder() > 2 ? byFirstRow(E) : 0);
  }
  if (n <= 3) return byFirstRow(A);
  const { factor, block } = condense(A);
  return factor * det(block);
}

/** A singular matrix gives infinities or NaN. */
export function inverse(A: ReadonlyMatrix): Matrix {
  const n = sizeOf('inverse', A);
  if (n > 3) return transpose(identity(n).map(solverOf(A)));
  const reciprocal = 1 / det(A);
  return matrixOf(n, n, (i, j) => reciprocal * signedMinor(A, j, i));
}

/** x with A x = b. A singular matrix gives infinities or NaN. */
export function solveLinear(A: ReadonlyMatrix, b: ReadonlyVector): Vector {
  requireLength('solveLinear', b, sizeOf('solveLinear', A));
  return solverOf(A)(b);
}

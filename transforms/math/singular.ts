// The singular value decomposition, and the polar decomposition that follows from it.
import { InputError } from '../errors.js';
import { derivativeOrder, detached, explaining, perturbation } from '../intrinsics.js';
import { ascending, eigen } from './eigen.js';
import { isRepeated, perturbedPair, RESOLVED, withPositiveColumns } from './eigenpairs.js';
import {
  columnsOf,
  type Matrix,
  matrixOf,
  type ReadonlyMatrix,
  sizeOf,
  sumOf,
  symmetricOf,
  type Vector,
  vectorOf,
} from './shape.js';
import { add, dot, identity, matmul, matvec, norm, scale, subtract, sym, transpose } from './tensor.js';

/** A = Σ values[k] left[k] ⊗ right[k] */
interface Singular {
  values: Vector;
  left: Matrix;
  right: Matrix;
}

/** Zero, with a derivative that is NaN if `isZero`. */
const nanIfZero = explaining(
  'A singular value of zero has no derivative, and nor have its vectors or the rotation of a singular matrix.',
  (isZero: boolean, change: number): number => perturbation(Math.sqrt(isZero ? -1 : 0) * change),
);

/** AᵀA */
const gram = (A: Matrix): Matrix => symmetricOf(A[0].length, (i, j) => sumOf(A.length, (k) => A[k][i] * A[k][j]));

/** The axis that lies furthest from the span of some orthonormal vectors. */
function freestAxis(size: number, taken: Matrix): Vector {
  const shares = vectorOf(size, (i) => sumOf(taken.length, (k) => taken[k][i] ** 2));
  let freest = 0;
  let least = shares[0];
  for (let i = 1; i < size; i++) {
    if (shares[i] < least) freest = i;
    least = Math.min(least, shares[i]);
  }
  return vectorOf(size, (i) => (i === freest ? 1 : 0));
}

/**
 * The decomposition of a matrix with no more columns than rows, held constant. The eigenvectors of AᵀA resolve singular
 * values down to 1e-8 of the largest. A second pass on the nearly orthogonal columns of A V resolves the rest, as
 * Jacobi's method keeps the digits of small eigenvalues.
 */
function heldDecomposition(A: ReadonlyMatrix): Singular {
  const held = detached(matrixOf(A.length, A[0].length, (i, j) => A[i][j]));
  const largest = held.reduce((most, row) => Math.max(most, ...row.map((x) => Math.abs(x))), 0);
  const unit = largest === 0 ? 1 : largest;
  const scaled = matrixOf(A.length, A[0].length, (i, j) => held[i][j] / unit);
  const rough = eigen(gram(scaled)).Q;
  const refined = ascending(eigen(gram(matmul(scaled, rough))));
  const roots = refined.values.map((square) => Math.sqrt(Math.max(square, 0))).reverse();
  const right = transpose(withPositiveColumns(matmul(rough, refined.Q))).reverse();
  const left: Matrix = [];
  for (let k = 0; k < right.length; k++) {
    const image = matvec(scaled, right[k]);
    const axis = freestAxis(A.length, left);
    let u = vectorOf(A.length, (i) => (roots[k] <= RESOLVED * roots[0] ? axis[i] : image[i]));
    // Gram–Schmidt, twice, since once may leave rounding of the size of what it removed.
    for (let pass = 0; pass < 2; pass++) for (const earlier of left) u = subtract(u, scale(dot(u, earlier), earlier));
    left.push(scale(1 / norm(u), u));
  }
  return { values: scale(unit, roots), left, right };
}

function tallDecomposition(A: ReadonlyMatrix): Singular {
  const held = heldDecomposition(A);
  if (derivativeOrder() === 0) return held;
  const { values, left, right } = held;
  // B = A V/σ₀, and the squares of the singular values are the eigenvalues of BᵀB.
  const unit = values[0] === 0 ? 1 : values[0];
  const ratios = scale(1 / unit, values);
  const change = matmul(perturbation(scale(1 / unit, A)), transpose(right));
  const B = matrixOf(A.length, values.length, (i, k) => left[k][i] * ratios[k] + change[i][k]);
  const E = perturbation(gram(B));
  const squares = ratios.map((ratio) => ratio ** 2);
  const triples = ratios.map((ratio, k) => {
    const { shift, vector } = perturbedPair(squares, E, k, isRepeated(values, k));
    const isZero = ratio <= RESOLVED;
    const missing = nanIfZero(
      isZero,
      sumOf(A.length, (i) => change[i][k]),
    );
    const root = Math.sqrt((isZero ? 1 : squares[k]) + shift);
    const image = matvec(B, vector);
    return {
      value: values[k] + unit * perturbation(root) + missing,
      left: vectorOf(A.length, (i) => left[k][i] + perturbation(image[i] / root) + missing),
      right: matvec(transpose(right), vector),
    };
  });
  return {
    values: triples.map((triple) => triple.value),
    left: triples.map((triple) => triple.left),
    right: triples.map((triple) => triple.right),
  };
}

/**
 * The singular values of A in descending order, and their unit vectors: A = Σ values[k] left[k] ⊗ right[k]. They have
 * derivatives of any order, except for those of a singular value that is repeated or zero.
 */
export function svd(A: ReadonlyMatrix): { values: Vector; left: Matrix; right: Matrix } {
  const columns = columnsOf('svd', A);
  if (columns === 0) throw new InputError('svd needs a matrix with at least one column.');
  if (columns <= A.length) return tallDecomposition(A);
  const { values, left, right } = tallDecomposition(transpose(A));
  return { values, left: right, right: left };
}

/**
 * F = R U, with R orthogonal and U symmetric positive definite. R is a rotation if det F > 0. Both have derivatives of
 * any order unless F is singular, also where singular values coincide.
 */
export function polar(F: ReadonlyMatrix): { R: Matrix; U: Matrix } {
  const n = sizeOf('polar', F);
  const { values, left, right } = heldDecomposition(F);
  const isSingular = values[n - 1] <= RESOLVED * values[0];
  // In the singular vectors F is Σ + E, and R is I + X. Being orthogonal fixes the symmetric part of X as −XᵀX/2, and a
  // symmetric (I + X)ᵀ(Σ + E) fixes its skew part. Each pass makes one more order exact.
  const E = matmul(matmul(left, perturbation(matrixOf(n, n, (i, j) => F[i][j]))), transpose(right));
  const turned = matrixOf(n, n, (i, j) => (i === j ? values[i] : 0) + E[i][j]);
  let X = matrixOf(n, n, () => 0);
  for (let pass = 0; pass < derivativeOrder(); pass++) {
    const orthogonal = subtract(subtract(X, sym(X)), scale(0.5, gram(X)));
    const U = matmul(transpose(add(identity(n), orthogonal)), turned);
    const spin = (i: number, j: number): number => (U[i][j] - U[j][i]) / (isSingular ? 1 : values[i] + values[j]);
    X = matrixOf(n, n, (i, j) => orthogonal[i][j] + spin(i, j));
  }
  const missing = nanIfZero(
    isSingular,
    sumOf(n, (i) => sumOf(n, (j) => E[i][j])),
  );
  const R = matmul(
    matmul(
      transpose(left),
      matrixOf(n, n, (i, j) => Number(i === j) + X[i][j] + missing),
    ),
    right,
  );
  return { R, U: sym(matmul(transpose(R), F)) };
}

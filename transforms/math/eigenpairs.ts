// Single eigenvalues and eigenvectors of a symmetric matrix, which have derivatives only while they stay apart.
import { derivativeOrder, explaining, perturbation } from '../intrinsics.js';
import { ascending, congruence, eigen } from './eigen.js';
import { type Matrix, type ReadonlyMatrix, sizeOf, sumOf, type Vector, vectorOf } from './shape.js';
import { dot, matvec, scale, sym, transpose } from './tensor.js';

/** Values closer than this, relative to the largest, differ by rounding alone. */
export const RESOLVED = 1e-14;

/** Zero, with a derivative that is NaN if `isRepeated`. */
const nanIfRepeated = explaining(
  'An eigenvalue or singular value that is repeated has no derivative, and nor have its vectors. ' +
    'Use isotropic, spectral or polar.',
  (isRepeated: boolean, change: number): number => perturbation(Math.sqrt(isRepeated ? -1 : 0) * change),
);

/**
 * Eigenpair m of diag(values) + E, for a perturbation E: how far its value moves, and its unit vector. Each pass of
 * (λₘ − λₖ) yₖ = (E y)ₖ − δλ yₖ with yₘ = 1 and δλ = (E y)ₘ makes one more order exact (Rayleigh and Schrödinger).
 */
export function perturbedPair(
  values: Vector,
  E: Matrix,
  m: number,
  isRepeated: boolean,
): { shift: number; vector: Vector } {
  const n = values.length;
  const reciprocalGaps = vectorOf(n, (k) => (k === m || isRepeated ? 0 : 1 / (values[m] - values[k])));
  let y = vectorOf(n, (k) => Number(k === m));
  let shift = 0;
  for (let pass = 0; pass < derivativeOrder(); pass++) {
    const last = y;
    const pushed = matvec(E, last);
    shift = pushed[m];
    y = vectorOf(n, (k) => (k === m ? 1 : (pushed[k] - pushed[m] * last[k]) * reciprocalGaps[k]));
  }
  const missing = nanIfRepeated(
    isRepeated,
    sumOf(n, (k) => E[m][k]),
  );
  const length = Math.sqrt(dot(y, y));
  return { shift: shift + missing, vector: vectorOf(n, (k) => y[k] / length + missing) };
}

/** Whether entry m of a sorted list is as good as equal to a neighbour. */
export function isRepeated(sorted: Vector, m: number): boolean {
  const least = RESOLVED * Math.max(Math.abs(sorted[0]), Math.abs(sorted[sorted.length - 1]));
  const isNear = (k: number): boolean => k >= 0 && k < sorted.length && Math.abs(sorted[k] - sorted[m]) <= least;
  return isNear(m - 1) || isNear(m + 1);
}

/** The matrix with each column turned so that its largest entry, or the first of several, is positive. */
export function withPositiveColumns(Q: Matrix): Matrix {
  const turned = transpose(Q).map((column) => {
    let largest = 0;
    for (const entry of column) if (Math.abs(entry) > (1 + 1e-8) * Math.abs(largest)) largest = entry;
    return scale(largest < 0 ? -1 : 1, column);
  });
  return transpose(turned);
}

/**
 * The eigenvalues of sym A in ascending order, and its unit eigenvectors: `vectors[k]` belongs to `values[k]`. They
 * have derivatives of any order, except for those of a repeated eigenvalue.
 */
export function eigensystem(A: ReadonlyMatrix): { values: Vector; vectors: Matrix } {
  const n = sizeOf('eigensystem', A);
  const S = sym(A);
  const basis = ascending(eigen(S));
  const { values } = basis;
  const Q = withPositiveColumns(basis.Q);
  if (derivativeOrder() === 0) return { values, vectors: transpose(Q) };
  const E = congruence(transpose(Q), perturbation(S));
  const pairs = vectorOf(n, (m) => perturbedPair(values, E, m, isRepeated(values, m)));
  return {
    values: pairs.map(({ shift }, m) => values[m] + shift),
    vectors: pairs.map(({ vector }) => matvec(Q, vector)),
  };
}

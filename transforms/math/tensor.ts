// Small vectors and matrices as nested arrays, `A[i][j]`.

export type Vector = number[];
export type Matrix = number[][];

export const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number => {
  if (a.length !== b.length) throw new RangeError(`dot needs vectors of one length, not ${a.length} and ${b.length}`);
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
};

/** A : B = Σ AᵢⱼBᵢⱼ */
export const ddot = (A: Matrix, B: Matrix): number => A.reduce((sum, row, i) => sum + dot(row, B[i]), 0);

export const trace = (A: Matrix): number => A.reduce((sum, row, i) => sum + row[i], 0);

export const transpose = (A: Matrix): Matrix => A[0].map((_, j) => A.map((row) => row[j]));

export function matmul(A: Matrix, B: Matrix): Matrix {
  const columns = transpose(B);
  return A.map((row) => columns.map((column) => dot(row, column)));
}

export const identity = (n: number): Matrix =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => (i === j ? 1 : 0)));

const minor = (A: Matrix, i: number, j: number): Matrix =>
  A.filter((_, k) => k !== i).map((row) => row.filter((_, k) => k !== j));

export const cofactor = (A: Matrix): Matrix =>
  A.map((row, i) => row.map((_, j) => (-1) ** (i + j) * det(minor(A, i, j))));

export function det(A: Matrix): number {
  if (A.length === 0) return 1;
  return A[0].reduce((sum, a, j) => sum + (-1) ** j * a * det(minor(A, 0, j)), 0);
}

export function inverse(A: Matrix): Matrix {
  const scale = 1 / det(A);
  return transpose(cofactor(A)).map((row) => row.map((x) => scale * x));
}

// Small vectors and matrices as nested arrays, `A[i][j]`. Shapes are known at compile time, so checks cost nothing.
import { InputError } from '../errors.js';

/** Components in a plain array. */
export type Vector = number[];
/** Rows of numbers: `A[i][j]`. */
export type Matrix = number[][];
/** A vector as an argument, which is left unchanged. */
export type ReadonlyVector = readonly number[] | Float64Array;
/** A matrix as an argument, which is left unchanged. */
export type ReadonlyMatrix = readonly ReadonlyVector[];
export type Tensor = ReadonlyVector | ReadonlyMatrix;

const isArray = (x: unknown): x is ArrayLike<unknown> => Array.isArray(x) || ArrayBuffer.isView(x);

export const isMatrix = (A: Tensor): A is ReadonlyMatrix => isArray(A) && isArray(A[0]);

export function describeShape(A: unknown): string {
  if (!isArray(A)) return A === undefined || A === null ? String(A) : `a value of type ${typeof A}`;
  if (!isArray(A[0])) return `a vector of ${A.length}`;
  const lengths = Array.from(A, (row) => (isArray(row) ? row.length : 0));
  const isRagged = lengths.some((length) => length !== lengths[0]);
  return isRagged ? `rows of lengths ${lengths.join(', ')}` : `a ${A.length}×${lengths[0]} matrix`;
}

export function requireNumber(name: string, x: number): void {
  if (typeof x !== 'number') throw new InputError(`${name} needs a number, not ${describeShape(x)}.`);
}

export function lengthOf(name: string, v: ArrayLike<number>): number {
  if (!isArray(v) || (v.length > 0 && typeof v[0] !== 'number'))
    throw new InputError(`${name} needs a vector, not ${describeShape(v)}.`);
  return v.length;
}

export function requireLength(name: string, v: ArrayLike<number>, n: number): void {
  if (lengthOf(name, v) !== n) throw new InputError(`${name} needs a vector of ${n}, not ${describeShape(v)}.`);
}

export function columnsOf(name: string, A: ReadonlyMatrix): number {
  if (!isMatrix(A)) throw new InputError(`${name} needs a matrix, not ${describeShape(A)}.`);
  for (let i = 1; i < A.length; i++)
    if (A[i]?.length !== A[0].length) throw new InputError(`${name} needs a matrix, not ${describeShape(A)}.`);
  return A[0].length;
}

/** The size of a square matrix. */
export function sizeOf(name: string, A: ReadonlyMatrix): number {
  if (columnsOf(name, A) !== A.length) throw new InputError(`${name} needs a square matrix, not ${describeShape(A)}.`);
  return A.length;
}

export function requireAlike(name: string, A: Tensor, B: Tensor): void {
  const alike = isMatrix(A)
    ? isMatrix(B) && columnsOf(name, A) === columnsOf(name, B)
    : !isMatrix(B) && lengthOf(name, A) === lengthOf(name, B);
  if (!alike || A.length !== B.length)
    throw new InputError(`${name} needs arguments of one shape, not ${describeShape(A)} and ${describeShape(B)}.`);
}

export function vectorOf<T = number>(n: number, entry: (i: number) => T): T[] {
  const v = new Array<T>(n);
  for (let i = 0; i < n; i++) v[i] = entry(i);
  return v;
}

export function matrixOf(rows: number, columns: number, entry: (i: number, j: number) => number): Matrix {
  const A = new Array<Vector>(rows);
  for (let i = 0; i < rows; i++) {
    const row = new Array<number>(columns);
    for (let j = 0; j < columns; j++) row[j] = entry(i, j);
    A[i] = row;
  }
  return A;
}

/** Computes the upper triangle and mirrors it, which also tells the compiler that the two are equal. */
export function symmetricOf(n: number, entry: (i: number, j: number) => number): Matrix {
  const A = matrixOf(n, n, (i, j) => (i <= j ? entry(i, j) : 0));
  for (let i = 1; i < n; i++) for (let j = 0; j < i; j++) A[i][j] = A[j][i];
  return A;
}

export function sumOf(n: number, term: (i: number) => number): number {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += term(i);
  return sum;
}

// Laws spend most of their calls in a few helpers for small tensors. These shortcuts give the same IR as reading the
// helpers does, in a fraction of the time. In any case but the plainest they give nothing, and the source is read.
import { columnsOf, isMatrix, matrixOf, sizeOf, sumOf, vectorOf } from '../../math/shape.js';
import { matmul } from '../../math/tensor.js';
import { listOf } from '../values/arrays.js';
import { toNumber } from '../values/operators.js';
import { childOf } from '../values/trees.js';
import { isNumber, List, type Scalar, type Value } from '../values/value.js';
import type { Context } from './context.js';

type Shortcut = (t: Context, args: Value[]) => Value;

/** Whether a loop of so many passes is unrolled, whatever it holds. */
const isFew = (t: Context, n: Value): n is number =>
  Number.isInteger(n) && (n as number) > 0 && (n as number) <= t.limits.fewPasses;

function itemsOf(t: Context, array: Value): Value[] | undefined {
  if (!(array instanceof List)) return undefined;
  const length = t.read(array.length);
  return isFew(t, length) && length === array.items.length ? array.items.map((cell) => t.read(cell)) : undefined;
}

/** The entries of a small matrix of numbers, whose rows have one length. */
function entriesOf(t: Context, matrix: Value): Scalar[][] | undefined {
  const rows = itemsOf(t, matrix)?.map((row) => itemsOf(t, row));
  const isRegular = rows?.every((row) => row && row.length === rows[0]!.length && row.every(isNumber));
  return isRegular ? (rows as Scalar[][]) : undefined;
}

function vectorWith(t: Context, n: number, key: string, entry: (i: number) => Value): Value {
  const place = childOf(t.place, key);
  const items: Value[] = [];
  for (let i = 0; i < n; i++) items.push(entry(i));
  return listOf(t, items, 'Array', place);
}

const matrixWith = (t: Context, rows: number, columns: number, entry: (i: number, j: number) => Value): Value =>
  vectorWith(t, rows, 'matrix', (i) => vectorWith(t, columns, 'row', (j) => entry(i, j)));

function sumWith(t: Context, n: number, term: (i: number) => Scalar): Scalar {
  let sum: Scalar = 0;
  for (let i = 0; i < n; i++) sum = t.op('add', sum, term(i));
  return sum;
}

const product: Shortcut = (t, args) => {
  const A = entriesOf(t, args[0]);
  const B = entriesOf(t, args[1]);
  if (!A || !B || A[0].length !== B.length) return undefined;
  return matrixWith(t, A.length, B[0].length, (i, j) => sumWith(t, B.length, (k) => t.op('mul', A[i][k], B[k][j])));
};

const squareSize: Shortcut = (t, [, matrix]) => {
  const A = entriesOf(t, matrix);
  return A && A.length === A[0].length ? A.length : undefined;
};

const vector: Shortcut = (t, [n, entry]) =>
  isFew(t, n) ? vectorWith(t, n, 'vector', (i) => t.call(entry, [i])) : undefined;

const matrix: Shortcut = (t, [rows, columns, entry]) =>
  isFew(t, rows) && isFew(t, columns) ? matrixWith(t, rows, columns, (i, j) => t.call(entry, [i, j])) : undefined;

const sum: Shortcut = (t, [n, term]) =>
  isFew(t, n) ? sumWith(t, n, (i) => toNumber(t, t.call(term, [i]))) : undefined;

export const shortcuts = new Map<unknown, Shortcut>([
  [isMatrix, (t, [A]) => (entriesOf(t, A) ? true : undefined)],
  [columnsOf, (t, [, A]) => entriesOf(t, A)?.[0].length],
  [sizeOf, squareSize],
  [vectorOf, vector],
  [matrixOf, matrix],
  [sumOf, sum],
  [matmul, product],
]);

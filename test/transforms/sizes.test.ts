import { describe, expect, test } from 'vitest';
import { cholesky, grad, InputError, matmul, solveLinear, vjp } from 'pistou';
import { inspectedScopes } from '../../transforms/frontend/scopes.js';
import { layoutOf } from '../../transforms/frontend/values/layout.js';
import { enclosingLoops, walk } from '../../transforms/ir/node.js';
import { traceDerivative } from '../../transforms/program.js';
import { expectClose } from './close.js';

const listOf = (n, item) => Array.from({ length: n }, (_, i) => item(i));
const matrixOf = (n, entry) => listOf(n, (i) => listOf(n, (j) => entry(i, j)));
const sum = (values) => values.reduce((total, v) => total + v, 0);

function operationsOf(f, ...args) {
  const nodes = [];
  const layouts = args.map((arg) => layoutOf(arg));
  walk(traceDerivative({ kind: 'grad', f, wrt: 0, scopes: inspectedScopes }, layouts).fn.body, (node) =>
    nodes.push(node),
  );
  return nodes;
}

/** The power of n that the length of the tape grows with. */
const tapeDegree = (nodes) =>
  Math.max(0, ...nodes.filter(({ op }) => op === 'push').map((push) => enclosingLoops(push).length));

describe('matrices of middle size', () => {
  // A = I + u wᵀ has the inverse I − u wᵀ/(1 + w · u), by Sherman and Morrison.
  const n = 40;
  const u = listOf(n, (i) => 3 * Math.sin(i));
  const w = listOf(n, (i) => Math.sin(i) + Math.cos(3 * i));
  const A = matrixOf(n, (i, j) => Number(i === j) + u[i] * w[j]);
  const inverse = matrixOf(n, (i, j) => Number(i === j) - (u[i] * w[j]) / (1 + sum(w.map((v, k) => v * u[k]))));

  test('a solve has the gradient −A⁻ᵀ e xᵀ, and records nothing of its elimination', () => {
    const b = listOf(n, (i) => 1 + i / n);
    const x = inverse.map((row) => sum(row.map((v, j) => v * b[j])));
    const f = (M) => solveLinear(M, b)[3];
    expectClose(
      grad(f)(A),
      matrixOf(n, (i, j) => -inverse[3][i] * x[j]),
    );
    expect(tapeDegree(operationsOf(f, A))).toBeLessThan(3);
  });

  test('the sum of A A has the sums of a row and a column as its gradient', () => {
    const f = (M) => sum(matmul(M, M).flat());
    const expected = matrixOf(n, (i, j) => sum(A[j]) + sum(A.map((row) => row[i])));
    expectClose(grad(f)(A), expected);
  });

  test('products and Cholesky factors of local matrices record n² numbers at most', () => {
    const f = (M) => {
      const square = matmul(M, M);
      return cholesky(matmul(square, square))[n - 1][0];
    };
    expect(tapeDegree(operationsOf(f, A))).toBeLessThan(3);
  });

  test('the logarithm of a determinant by Cholesky has the inverse as its gradient', () => {
    const S = matrixOf(n, (i, j) => Number(i === j) + u[i] * u[j]);
    const logDet = (M) => 2 * sum(cholesky(M).map((row, i) => Math.log(row[i])));
    const expected = matrixOf(n, (i, j) => Number(i === j) - (u[i] * u[j]) / (1 + sum(u.map((v) => v * v))));
    expectClose(grad(logDet)(S), expected);
  });

  test('the code for a network does not grow with its width', () => {
    const dense = (h, W) => W.map((row) => Math.tanh(row.reduce((s, v, j) => s + v * h[j], 0)));
    const f = (layers, x) => sum(layers.reduce(dense, x));
    const [narrow, ...wider] = [12, 32, 64].map((width) => {
      const W = matrixOf(width, () => 0.5);
      return operationsOf(f, [W, W, W], W[0]).length;
    });
    expect(wider).toEqual([narrow, narrow]);
    expect(narrow).toBeLessThan(500);
  });
});

test('a long sort is stable, and not quadratic', () => {
  const n = 200_000;
  const byRank = (x) => sum(x.toSorted((a, b) => Math.floor(a) - Math.floor(b)).map((v, rank) => v * rank));
  // The pairs fall, and the two of each pair compare as equal.
  const x = listOf(n, (i) => n - (i >> 1) + (i % 2 ? 0.25 : 0.5));
  const gradient = grad(byRank)(x);
  expect(gradient.findIndex((rank, i) => rank !== n - 2 - 2 * (i >> 1) + (i % 2))).toBe(-1);
});

describe('tables', () => {
  const rowsOf = (seed) =>
    listOf(3000, (i) => ({
      id: `row ${i}`,
      group: i % 3 ? 'treated' : 'control',
      passed: Math.sin(seed * i) > 0,
      doses: listOf(i % 4, (k) => Math.cos(i + k)),
      ...(i % 5 === 0 && { weight: 2 }),
    }));
  const chance = (w, { group, doses }) => 1 / (1 + Math.exp(-w[group] * sum(doses)));
  const likelihood = (w, rows) =>
    sum(rows.map((row) => (row.weight ?? 1) * Math.log(row.passed ? chance(w, row) : 1 - chance(w, row))));
  const w = { treated: 0.3, control: -0.2 };
  const score = (rows, group) => {
    const members = rows.filter((row) => row.group === group);
    return sum(members.map((row) => (row.weight ?? 1) * (Number(row.passed) - chance(w, row)) * sum(row.doses)));
  };
  const expected = (rows) => ({ treated: score(rows, 'treated'), control: score(rows, 'control') });

  test('with booleans, text, optional fields and ragged rows, as arguments', () => {
    const g = grad(likelihood);
    for (const rows of [rowsOf(1), rowsOf(2)]) expectClose(g(w, rows), expected(rows));
  });

  test('and captured, where they stay compact and never go stale', () => {
    const rows = rowsOf(1);
    const f = (p) => likelihood(p, rows);
    expect(operationsOf(f, w).length).toBeLessThan(500);
    const g = grad(f);
    expectClose(g(w), expected(rows));
    rows[7].passed = !rows[7].passed;
    rows[9].doses.push(2);
    expectClose(g(w), expected(rows));
  });

  test('whose many texts are read after all', () => {
    const rows = listOf(200, (i) => ({ id: `row ${i}`, y: i }));
    const f = (x, all) => sum(all.map(({ id, y }) => (id === 'row 150' ? x * y : x * id.length)));
    expect(grad(f)(1, rows)).toBe(150 + 10 * 5 + 90 * 6 + 99 * 7);
  });

  test('a record of a long array equals itself and no other', () => {
    const f = (points) => sum(points.map((p) => sum(points.map((q) => (p === q ? 0 : p.x)))));
    expect(grad(f)(listOf(300, (x) => ({ x })))).toEqual(listOf(300, () => ({ x: 299 })));
  });

  test('records that the function makes stay compact', () => {
    expect(grad((x) => listOf(1e5, (i) => ({ at: x * i }))[7].at)(1)).toBe(7);
  });
});

test('sizes among the arguments may change from call to call', () => {
  const diagonal = (x, { rows }) => {
    let total = 0;
    for (let i = 0; i < rows; i++) total += x[i * rows + i] ** 2;
    return total;
  };
  const g = grad(diagonal);
  const x = listOf(400, (i) => i);
  for (const rows of [20, 9, 20, 6, 7, 8, 9])
    expect(g(x, { rows })).toEqual(x.map((v, k) => (k % (rows + 1) === 0 && k < rows * rows ? 2 * v : 0)));
});

test('a result is not changed by the next call', () => {
  const g = vjp((x) => x.map((v) => v * v));
  for (const n of [20, 70_000]) {
    const ones = new Float64Array(n).fill(1);
    const first = g(ones, ones);
    g(ones, new Float64Array(n));
    expect(first.every((v) => v === 2)).toBe(true);
  }
});

test('long straight-line code inside a loop and a branch is split into functions', () => {
  const chain = (x, levels) => (levels ? chain(chain(x, levels - 1), levels - 1) : 1.0001 * x + 0.5);
  const f = (x) => {
    let y = x;
    while (y < 5000) y = y > 0 ? chain(y, 11) : 1;
    return y;
  };
  // Two passes of 2¹¹ steps take 2000 to about 3600, and then past 5000.
  expectClose(grad(f)(2000), 1.0001 ** (2 * 2 ** 11));
});

test('what is too large or too deep gets an error that says so', () => {
  const huge = (x) => new Float64Array(2 ** 31).fill(x)[Math.floor(x)];
  expect(() => grad(huge)(1.5)).toThrow(/2,147,483,648 numbers.*memory/);
  const list = listOf(1e5, (i) => i).reduce((next, value) => ({ value, next }), null);
  expect(() => grad((first) => first.value)(list)).toThrow(InputError);
});

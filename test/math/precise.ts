// References in 100 digits, where plain finite differences give fourth derivatives to double precision.
import { all, create } from 'mathjs';

const math = create(all, { number: 'BigNumber', precision: 100 });
/** The exact value of a double. */
export const big = (x) => math.bignumber(x.toPrecision(100));
export const sum = (terms) => terms.reduce((s, x) => s.plus(x));
export const product = (A, B) => A.map((row) => B[0].map((_, j) => sum(row.map((a, k) => a.times(B[k][j])))));
const unit = (n) => Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => big(Number(i === j))));

export function bigExpm(A) {
  const B = A.map((row) => row.map((x) => x.div(2 ** 20)));
  let X = unit(A.length);
  for (let k = 20; k > 0; k--) X = product(B, X).map((row, i) => row.map((x, j) => x.div(k).plus(Number(i === j))));
  for (let k = 0; k < 20; k++) X = product(X, X);
  return X;
}

export function bigEigen(given) {
  const A = given.map((row) => row.slice());
  const Q = unit(given.length);
  const pairs = A.flatMap((_, p) => A.map((_, q) => [p, q]).slice(p + 1));
  for (let open = true; open;) {
    open = false;
    for (const [p, q] of pairs) {
      if (A[p][q].abs().lt(A[p][p].abs().times(1e-92))) continue;
      open = true;
      const z = A[q][q].minus(A[p][p]).div(A[p][q].times(2));
      const t = big(z.isNegative() ? -1 : 1).div(z.abs().plus(z.times(z).plus(1).sqrt()));
      const c = big(1).div(t.times(t).plus(1).sqrt());
      const turn = (x, y) => [x.minus(t.times(y)).times(c), y.plus(t.times(x)).times(c)];
      for (const row of [...A, ...Q]) [row[p], row[q]] = turn(row[p], row[q]);
      for (const k of A.keys()) [A[p][k], A[q][k]] = turn(A[p][k], A[q][k]);
    }
  }
  return { values: A.map((row, i) => row[i]), Q };
}

export function bigFunction({ values, Q }, f) {
  const mapped = values.map(f);
  return Q.map((u) => Q.map((v) => sum(mapped.map((y, k) => y.times(u[k]).times(v[k])))));
}

const moved = (x, v, t) => (Array.isArray(x) ? x.map((item, i) => moved(item, v[i], t)) : big(v).times(t).plus(big(x)));
const STEP = math.bignumber('1e-18');

/** x + t v at five values of t. */
export const stencil = (x, v) => [-2, -1, 0, 1, 2].map((k) => moved(x, v, STEP.times(k)));

/** Derivatives of orders 0 to 4 from values on the stencil, each as a flat list. */
export function differences(values) {
  const flat = values.map((value) => [value].flat(2));
  const weights = [
    [0, 0, 1, 0, 0],
    [0, -0.5, 0, 0.5, 0],
    [0, 1, -2, 1, 0],
    [-0.5, 1, 0, -1, 0.5],
    [1, -4, 6, -4, 1],
  ];
  return weights.map((row, order) =>
    flat[0].map((_, i) =>
      sum(row.map((weight, k) => flat[k][i].times(weight)))
        .div(STEP.pow(order))
        .toNumber(),
    ),
  );
}

// Truncated power series of one variable, in which products of splines are formed span by span.
import { factorial } from '../../../transforms/math/series.js';
import { basisAt, binomial } from '../../geometry/spline/basis.js';
import type { Basis } from '../../geometry/spline/knots.js';

/** The coefficients of 1, t, t², … A result is as long as its first operand. */
export type Series = number[];

export const padded = (a: Series, length: number): Series => Array.from({ length }, (_, k) => a[k] ?? 0);

/** a + c b */
export const plus = (a: Series, c: number, b: Series): Series => a.map((value, k) => value + c * (b[k] ?? 0));

export function times(a: Series, b: Series): Series {
  return a.map((_, k) => {
    let sum = 0;
    for (let j = Math.min(k, b.length - 1); j >= 0; j--) sum += a[k - j] * b[j];
    return sum;
  });
}

export function over(a: Series, b: Series): Series {
  const q: Series = [];
  a.forEach((value, k) => q.push(q.reduce((rest, c, j) => rest - c * (b[k - j] ?? 0), value) / b[0]));
  return q;
}

export const derivative = (a: Series): Series => a.map((_, k) => (k + 1) * (a[k + 1] ?? 0));

/** The B-splines that live at v, from number `first` on, as series about v. */
export function basisSeries(basis: Basis, v: number): { first: number; series: Series[] } {
  const { first, values } = basisAt(basis, v, basis.degree);
  return { first, series: values[0].map((_, i) => values.map((row, k) => row[i] / factorial(k))) };
}

/**
 * The weights that give the coefficient of B-spline i from a spline's series about a point of its support: the blossom
 * of tᵏ at the knots inside, which is their k-th elementary symmetric mean. Those past i are zero at the start.
 */
export function dual({ degree, knots }: Basis, i: number, origin: number): Series {
  let sums = padded([1], degree + 1);
  for (let k = 1; k <= degree; k++) sums = times(sums, [1, knots[i + k] - origin]);
  return sums.map((sum, k) => sum / binomial(degree, k));
}

export const applied = (weights: Series, a: Series): number => weights.reduce((sum, w, k) => sum + w * (a[k] ?? 0), 0);

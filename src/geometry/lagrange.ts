import { multiIndices } from './multi-index.js';
import type { Shape } from './quadrature.js';

/** The exponents of the monomials that span the space of a cell with `count` nodes. */
function exponents(shape: Shape, dimension: number, degree: number, count: number): number[][] {
  const complete = multiIndices(dimension, degree);
  if (shape === 'line' || shape === 'tri' || shape === 'tet') return complete;
  // In x, y and 1 − z. Bergot, Cohen and Duruflé (2010): the rational terms are polynomials on every face.
  // prettier-ignore
  if (shape === 'pyramid') return [...complete, [1, 1, -1], [2, 1, -1], [1, 2, -1], [2, 2, -2]].slice(0, count);
  const factors = (e: number[]) => (shape === 'wedge' ? [e[0] + e[1], e[2]] : e);
  const product = multiIndices(dimension, dimension * degree).filter((e) => Math.max(...factors(e)) <= degree);
  // A serendipity space is quadratic in one factor at a time.
  return product.length === count ? product : product.filter((e) => factors(e).filter((k) => k === 2).length <= 1);
}

/** The variables of the monomials are u = slope · xi + shift. Centring them avoids cancellation. */
function variable(shape: Shape, axis: number): [slope: number, shift: number] {
  if (shape === 'pyramid' && axis === 2) return [-1, 1];
  return shape === 'line' || shape === 'quad' || shape === 'hex' || (shape === 'wedge' && axis === 2)
    ? [2, -1]
    : [1, 0];
}

function invert(matrix: number[][]): number[][] {
  const n = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => (i === j ? 1 : 0))]);
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    const pivot = rows[best].map((value) => value / rows[best][k]);
    rows[best] = rows[k];
    for (const [i, row] of rows.entries()) rows[i] = i === k ? pivot : row.map((value, j) => value - row[k] * pivot[j]);
  }
  return rows.map((row) => row.slice(n));
}

/** A pyramid's basis is 0/0 at the apex, so there it is evaluated this far down the axis, in (x, y, 1 − z). */
const NEAR_APEX = [2 ** -101, 2 ** -101, 2 ** -100];

/** The nodal basis of a cell: `[derivative][node]` at a point, with the derivatives of `multiIndices`. */
export function lagrangeBasis(
  shape: Shape,
  degree: number,
  nodes: number[][],
): (xi: number[], order: number) => number[][] {
  const dimension = nodes[0].length;
  const powers = exponents(shape, dimension, degree, nodes.length);
  const maps = nodes[0].map((_, axis) => variable(shape, axis));

  function monomials(xi: number[], derivative: number[]): number[] {
    const u = shape === 'pyramid' && xi[2] === 1 ? NEAR_APEX : maps.map(([slope, shift], i) => slope * xi[i] + shift);
    return powers.map((power) => {
      let value = 1;
      for (let i = 0; i < dimension; i++) {
        for (let k = 0; k < derivative[i]; k++) value *= (power[i] - k) * maps[i][0];
        if (value === 0) return 0;
        value *= u[i] ** (power[i] - derivative[i]);
      }
      return value;
    });
  }

  // The coefficients are multiples of 1/8, so rounding removes the error of the elimination.
  const inverse = invert(nodes.map((xi) => monomials(xi, [0, 0, 0])));
  const coefficients = nodes.map((_, node) => inverse.map((row) => Math.round(8 * row[node]) / 8));
  const derivatives: number[][][] = [];
  return (xi, order) => {
    derivatives[order] ??= multiIndices(dimension, order);
    return derivatives[order].map((derivative) => {
      const values = monomials(xi, derivative);
      return coefficients.map((row) => row.reduce((sum, c, k) => sum + c * values[k], 0));
    });
  };
}

import { expect, test } from 'vitest';
import { multiIndices } from '../../src/geometry/multi-index.js';
import { gauss, quadrature } from '../../src/geometry/quadrature.js';

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const box = (powers) => powers.reduce((p, k) => p / (k + 1), 1);
// Dirichlet's integral over the unit simplex.
const simplex = (powers) =>
  powers.reduce((p, k) => p * factorial(k), 1) / factorial(powers.reduce((s, k) => s + k + 1, 0));
const wedge = ([a, b, c]) => simplex([a, b]) * box([c]);
const pyramid = ([a, b, c]) => (box([a, b]) * factorial(a + b + 2) * factorial(c)) / factorial(a + b + c + 3);

test('derivatives are listed by total order, then descending', () => {
  expect(multiIndices(2, 2).map((index) => index.join(''))).toEqual(['00', '10', '01', '20', '11', '02']);
});

test.each([
  ['point', 0, box],
  ['line', 1, box],
  ['quad', 2, box],
  ['hex', 3, box],
  ['tri', 2, simplex],
  ['tet', 3, simplex],
  ['wedge', 3, wedge],
  ['pyramid', 3, pyramid],
])('%s rules have positive weights and integrate monomials exactly', (shape, dimension, exact) => {
  for (let degree = 0; degree <= 10; degree++) {
    const { points, weights } = quadrature(shape, degree);
    expect(Math.min(...weights)).toBeGreaterThan(0);
    for (const powers of multiIndices(dimension, degree)) {
      const sum = points.reduce((s, x, q) => s + powers.reduce((p, k, i) => p * x[i] ** k, weights[q]), 0);
      expect(Math.abs(sum / exact(powers) - 1)).toBeLessThan(2e-14);
    }
  }
});

test('a Gauss rule of many points is exact', () => {
  const { points, weights } = gauss(60);
  expect(points.reduce((s, [x], q) => s + weights[q] * x ** 119, 0)).toBeCloseTo(1 / 120, 14);
});

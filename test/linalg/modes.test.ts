import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { lowestModes } from '../../src/linalg/modes.js';
import { addScaled } from '../../src/linalg/products.js';
import { randomStream, randomVector } from '../../src/linalg/random.js';
import { identity, multiply } from '../../src/linalg/sparse.js';
import { axpy, dot, maxNorm } from '../../src/linalg/vectors.js';
import { beam, build, elasticity, fromDense, grid, rescale, restrict, toDense } from './matrices.js';

function expectModes(K, M, count, expected, options?) {
  const { values, vectors } = lowestModes(K, M, count, options);
  expect(values).toHaveLength(expected.length);
  const largest = Math.max(...expected.map(Math.abs), (1e-3 * maxNorm(K.values)) / maxNorm(M.values));
  vectors.forEach((x, i) => {
    expect(Math.abs(values[i] - expected[i])).toBeLessThan(1e-10 * largest);
    const residual = axpy(-values[i], multiply(M, x), multiply(K, x));
    expect(maxNorm(residual)).toBeLessThan(1e-9 * maxNorm(K.values) * maxNorm(x));
    vectors.forEach((y, j) => expect(dot(y, multiply(M, x))).toBeCloseTo(Number(i === j), 10));
  });
}

const ascending = (values) => [...values].sort((a, b) => a - b);
const denseValues = (A) => ascending(new EigenvalueDecomposition(A, { assumeSymmetric: true }).realEigenvalues);
const lumped = (masses) => build(masses.length, true, (add) => masses.forEach((mass, i) => add(i, i, mass)));
const line = (m) => Array.from({ length: m }, (_, k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / (m + 1)));
const membrane = ascending(line(20).flatMap((a) => line(20).map((b) => a + b)));

test.each([undefined, -1, 0.5, membrane[0]])('the double modes of a square are all found (shift %s)', (shift) => {
  expectModes(grid(20), identity(400), 12, membrane.slice(0, 12), { shift });
});

test.each([3, 4, 5, 6])('a small square of side %d skips no double mode, for any count', (side) => {
  const exact = ascending(line(side).flatMap((a) => line(side).map((b) => a + b)));
  for (let count = 1; count <= 9; count++) expectModes(grid(side), identity(side ** 2), count, exact.slice(0, count));
});

test('an indefinite stiffness gives its negative eigenvalues first', () => {
  expectModes(
    addScaled(grid(20), -0.2, identity(400)),
    identity(400),
    8,
    membrane.slice(0, 8).map((value) => value - 0.2),
  );
});

test.each([1, 1e-9, 1e9])('a free cube has six rigid modes, then repeated ones (unit %d)', (unit) => {
  const K = elasticity([3, 3, 3]);
  const expected = denseValues(toDense(K))
    .slice(0, 16)
    .map((value) => value * unit ** 2);
  for (const count of [3, 16])
    expectModes(rescale(K, new Float64Array(192).fill(unit)), identity(192), count, expected.slice(0, count));
});

test('beams without rotary inertia have the frequencies of Euler and Bernoulli', () => {
  const nodalMass = (i) => (i % 400 ? 1 / 200 : 1 / 400);
  const masses = Array.from({ length: 402 }, (_, i) => (i % 2 ? 0 : nodalMass(i)));
  const hinged = (A) => restrict(A, (i) => i % 400 !== 0);
  const { values } = lowestModes(hinged(beam(200)), hinged(lumped(masses)), 3);
  values.forEach((value, k) => expect(value / ((k + 1) * Math.PI) ** 4).toBeCloseTo(1, 6));
  // The first root of cos x cosh x = 1; lumping costs O(h²).
  expect(lowestModes(beam(200), lumped(masses), 3).values[2] ** 0.25).toBeCloseTo(4.73004, 3);
});

test('tiny problems give all the modes that they have', () => {
  expectModes(lumped([6]), lumped([2]), 4, [3]);
  expectModes(identity(7), identity(7), 5, [1, 1, 1, 1, 1]);
  const K = fromDense(
    [
      [2, -1],
      [-1, 2],
    ],
    true,
  );
  expectModes(K, lumped([1, 0]), 2, [1.5]);
  expectModes(
    K,
    fromDense(
      [
        [1, 1],
        [1, 1],
      ],
      true,
    ),
    2,
    [0.5],
  );
  // A multiplier ties two masses together.
  expectModes(
    fromDense(
      [
        [1, 0, 1],
        [0, 3, -1],
        [1, -1, 0],
      ],
      true,
    ),
    lumped([1, 1, 0]),
    2,
    [2],
  );
});

test('random pencils with a mass of low rank agree with dense algebra', () => {
  const size = fc.integer({ min: 1, max: 30 });
  const property = fc.property(size, size, size, fc.nat(), (n, columns, count, seed) => {
    const random = randomStream(seed);
    const rank = Math.min(n, columns);
    const B = Matrix.from1DArray(n, rank, randomVector(n * rank, random));
    // With K = I and M = B Bᵀ, the finite eigenvalues are the reciprocals of those of Bᵀ B.
    const expected = ascending(denseValues(B.transpose().mmul(B)).map((value) => 1 / value));
    fc.pre(expected.at(-1) < 1e3);
    expectModes(identity(n), fromDense(B.mmul(B.transpose()).to2DArray(), true), count, expected.slice(0, count));
  });
  fc.assert(property, { seed: 3, numRuns: 60 });
});

test('misuse is named', () => {
  expect(() => lowestModes(grid(2, 0.5), identity(4), 1)).toThrow(/symmetric/);
  expect(() => lowestModes(grid(2), identity(3), 1)).toThrow(/rows/);
  expect(() => lowestModes(grid(2), identity(4), 0)).toThrow(/number of modes/);
  expect(() => lowestModes(identity(2), lumped([1, -1]), 1)).toThrow(/negative mass/);
  expect(() => lowestModes(lumped([1, 0]), lumped([1, 0]), 1)).toThrow(/singular: unknown 1/);
});

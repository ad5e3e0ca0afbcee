import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { range } from '../../src/geometry/grid.js';
import { annulus, rectangle, segment } from '../../src/geometry/spline/index.js';
import { fromTriplets, multiply } from '../../src/linalg/sparse.js';
import { constrained, splineDomain, splines, vanishing } from '../../src/spaces/spline/index.js';
import { toDense } from '../linalg/matrices.js';
import { evaluate, expectClose } from './fields.js';

const sparse = (rows) => {
  const entries = rows.flatMap((row, i) => row.map((value, j) => [i, j, value]));
  return fromTriplets(rows.length, rows[0].length, ...range(3).map((k) => entries.map((entry) => entry[k])));
};
const rod = (elements, options) => splines(splineDomain(segment([0], [1]), { elements }), options);

/** Of the Euler–Bernoulli beam with L = EI = ρA = 1, on 20 elements. */
function frequencies(space) {
  const [{ sides, weights }] = space.domain.region(undefined, 2 * space.degree).blocks;
  const jets = evaluate(space, toDense(space.extraction).flat(), sides[0], 2);
  const gram = (k) => {
    const B = new Matrix(
      jets.map((jet, q) => jet[k].map((x) => x * 20 ** k * Math.sqrt(weights[q % weights.length] / 20))),
    );
    return B.transpose().mmul(B);
  };
  const L = inverse(new CholeskyDecomposition(gram(0)).lowerTriangularMatrix);
  const { realEigenvalues } = new EigenvalueDecomposition(L.mmul(gram(2)).mmul(L.transpose()), {
    assumeSymmetric: true,
  });
  return realEigenvalues.map(Math.sqrt).sort((a, b) => a - b);
}

// The highest frequencies are from an independent implementation of Nguyen et al. (2024); the lowest is 1.875104².
test.each([
  [3, 1, 23951.08, 19873.69],
  [3, 2, 11107.52, 3854.05],
  [5, 4, 38571.77, 3763.25],
])('outlier removal on a cantilever of degree %i and continuity %i', (degree, continuity, before, after) => {
  const space = rod(20, { degree, continuity });
  const clamped = constrained(space, vanishing(space, 'left', [0, 1]));
  const removed = constrained(clamped, [vanishing(space, 'left', [0, 1, 4, 5]), vanishing(space, 'right', [2, 3])]);
  expectClose([frequencies(clamped).at(-1), frequencies(removed).at(-1)], [before, after], 0.006);
  expectClose(frequencies(removed)[0], 3.516015, 5e-6);
  expect(removed.extraction.values.length).toBeLessThan(space.size + 4);
});

test('clamping a plate counts its corners once', () => {
  const space = splines(splineDomain(rectangle(), { elements: 5 }), { degree: 4 });
  const columns = (orders) => constrained(space, vanishing(space, 'boundary', orders)).extraction.pattern.columns;
  expect([[0], [0, 1], [0, 2], [1]].map(columns)).toEqual([49, 25, 25, 49]);
});

test('a rational function has no slope across a side', () => {
  const domain = splineDomain(annulus({ inner: 1, outer: 2, to: 1.5 }), { elements: 3 });
  const space = splines(domain, { degree: 3 });
  const { extraction } = constrained(space, vanishing(space, 'top', [1]));
  const [points] = domain.region('top', 5).blocks[0].sides;
  const N = evaluate(space, multiply(extraction, Float64Array.from(range(30), Math.cos)), points, 1);
  const W = evaluate(domain.geometry.space, domain.geometry.coefficients, points, 1);
  N.forEach(([[value], , [slope]], q) => expectClose(slope / value, W[q][2][2] / W[q][0][2], 1e-11));
});

test('the rank is found whatever the scale of the rows, or else is not guessed', () => {
  const space = rod(3, { degree: 1 });
  const rows = [
    [1e-20, -1e-20, 0, 0],
    [0, 3e9, -3e9, 0],
    [0.1, 0.2, -0.3, 0],
  ];
  expectClose(toDense(constrained(space, sparse(rows)).extraction), [
    [1, 0],
    [1, 0],
    [1, 0],
    [0, 1],
  ]);
  const close = sparse([
    [1, 1, 0, 0],
    [1, 1 + 1e-10, 0, 0],
  ]);
  expect(() => constrained(space, close)).toThrow(/rank of the constraints is in doubt/);
  for (const dimension of [2, 3])
    expect(constrained(space, close, { dimension }).extraction.pattern.columns).toBe(dimension);
  for (const dimension of [1, 4]) expect(() => constrained(space, close, { dimension })).toThrow(/not the expected/);
  expect(() => constrained(space, sparse([[1, 2]]))).toThrow(/each of 4 nodes/);
});

test('a dense matrix of known rank', () => {
  const factor = (n, m, seed) =>
    new Matrix(range(n).map((i) => range(m).map((j) => Math.sin(seed + (i + 1) ** 2 * (j + 2) ** 1.5))));
  const A = factor(40, 17, 1).mmul(factor(17, 30, 2));
  const { extraction } = constrained(rod(29, { degree: 1 }), sparse(A.to2DArray()));
  expect(extraction.pattern.columns).toBe(13);
  expectClose(A.mmul(new Matrix(toDense(extraction))).norm(), 0, 1e-11);
});

test('a constraint that the extraction meets but for rounding removes nothing', () => {
  const space = { ...rod(1, { degree: 1 }), extraction: sparse([[1], [1e-15]]) };
  expect(constrained(space, sparse([[0, 1]])).extraction.pattern.columns).toBe(1);
});

import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { addScaled, tripleProduct } from '../../src/linalg/products.js';
import { fromTriplets, identity, multiply, multiplyTransposed, transposed } from '../../src/linalg/sparse.js';
import { axpy, dot, maxNorm, norm } from '../../src/linalg/vectors.js';
import { grid, toDense } from './matrices.js';

const matrix = (rows, columns) =>
  fc
    .array(fc.tuple(fc.nat(rows - 1), fc.nat(columns - 1), fc.integer({ min: -9, max: 9 })), { maxLength: 25 })
    .map((entries) => {
      const dense = Matrix.zeros(rows, columns);
      for (const [i, j, v] of entries) dense.set(i, j, dense.get(i, j) + v);
      const [i, j, v] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
      return { dense, sparse: fromTriplets(rows, columns, i, j, v) };
    });

function expectSame(sparse, dense) {
  expect(toDense(sparse)).toEqual(dense.to2DArray());
  const { rows, offsets, indices } = sparse.pattern;
  for (let i = 0; i < rows; i++)
    for (let k = offsets[i] + 1; k < offsets[i + 1]; k++) expect(indices[k]).toBeGreaterThan(indices[k - 1]);
}

test('sparse operations agree with dense ones', () => {
  const property = fc.property(matrix(5, 3), matrix(5, 6), matrix(5, 6), matrix(6, 4), (L, K, B, R) => {
    expectSame(K.sparse, K.dense);
    expectSame(transposed(K.sparse), K.dense.transpose());
    expectSame(addScaled(K.sparse, 2, B.sparse), Matrix.add(K.dense, Matrix.mul(B.dense, 2)));
    expectSame(
      tripleProduct(L.sparse, K.sparse.pattern, R.sparse)(K.sparse),
      L.dense.transpose().mmul(K.dense).mmul(R.dense),
    );
    const x = Float64Array.of(1, -2, 3, 5, 7, 11);
    const expected = K.dense.mmul(Matrix.columnVector([...x])).to1DArray();
    expect([...multiply(K.sparse, x)]).toEqual(expected);
    expect([...multiplyTransposed(transposed(K.sparse), x, new Float64Array(5).fill(9))]).toEqual(expected);
  });
  fc.assert(property, { seed: 1 });
});

test('a triple product keeps its pattern object and its symmetry', () => {
  const K = grid(2);
  const E = fromTriplets(4, 2, [1, 3], [0, 1], [1, 1]);
  const product = tripleProduct(E, K.pattern, E);
  const first = product(K);
  const second = product(addScaled(K, 1, K));
  expect(second.pattern).toBe(first.pattern);
  expect([first.symmetric, ...toDense(first).flat(), ...second.values]).toEqual([true, 4, -1, -1, 4, 8, -2, -2, 8]);
});

test('shapes that do not fit are refused', () => {
  expect(() => fromTriplets(2, 2, [2], [0], [1])).toThrow(/\(2, 0\) lies outside/);
  expect(() => fromTriplets(2, 2, [0], [-1], [1])).toThrow(/outside/);
  expect(() => multiply(identity(3), new Float64Array(2))).toThrow(/do not fit/);
  expect(() => tripleProduct(identity(3), identity(2).pattern, identity(2))).toThrow(/rows/);
});

test('vector norms survive extreme magnitudes and pass NaN on', () => {
  for (const unit of [1, 1e200, 1e-200]) expect(norm(Float64Array.of(3 * unit, -4 * unit)) / unit).toBeCloseTo(5, 14);
  expect([maxNorm(Float64Array.of(NaN, 1)), norm(Float64Array.of(NaN, 1))]).toEqual([NaN, NaN]);
  expect(dot(axpy(2, Float64Array.of(1, 2), Float64Array.of(3, 4)), Float64Array.of(1, 10))).toBe(85);
});

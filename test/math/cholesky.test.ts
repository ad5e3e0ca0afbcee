import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { add, cholesky, grad, hessian, identity, InputError, matmul, scale, transpose } from 'pistou';
import { expectDigits, modes, sample } from './checks.js';

const positive = (n) => add(identity(n), matmul(sample(n, 1), transpose(sample(n, 1))));
const logDeterminant = (A) => cholesky(A).reduce((sum, row, i) => sum + 2 * Math.log(row[i]), 0);

it('gives the lower factor, and NaN unless the matrix is positive definite', () => {
  const expected = new CholeskyDecomposition(new Matrix(positive(6))).lowerTriangularMatrix.to2DArray();
  expectDigits(cholesky(positive(6)), expected, 1e-14);
  for (const last of [1, 0]) expect(cholesky([[1, 1], [1, last]])[1][1]).toBeNaN(); // prettier-ignore
  expect(() => cholesky([[1, 2]])).toThrow(InputError);
});

describe.each(modes)('%s', (mode) => {
  it('differentiates log det A to A⁻¹, and twice to −tr(A⁻¹ A⁻¹) along I', () => {
    const A = positive(4);
    const X = inverse(new Matrix(A));
    expectDigits(grad(logDeterminant, { mode })(A), X.to2DArray(), 1e-13);
    const shifted = (t) => logDeterminant(add(A, scale(t, identity(4))));
    expectDigits(hessian(shifted, { mode })(0), -X.mmul(X).trace(), 1e-13);
  });
});

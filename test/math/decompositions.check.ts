import { SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { eigensystem, grad, identity, InputError, matmul, polar, SolveError, spectral, svd, transpose } from 'pistou';
import { expectDigits, modes, sample } from './checks.js';
import { checkerOf, diagonal, stretched, turned } from './decompositions.js';

it('decomposes matrices of any shape, rank and size of entries', () => {
  const tall = sample(4, 1).map((row) => row.slice(0, 2));
  const graded = stretched([1, 1e-7, 1e-12]);
  const huge = sample(3, 1).map((row) => row.map((x) => 1e200 * x));
  for (const A of [sample(5, 1), tall, transpose(tall), graded, stretched([2, 0, 0]), diagonal([0, 0]), huge]) {
    const { values, left, right } = svd(A);
    const expected = new SingularValueDecomposition(A, { autoTranspose: true }).diagonal;
    expectDigits(values, expected, 1e-14);
    expectDigits(matmul(matmul(transpose(left), diagonal(values)), right), A, 1e-14);
    for (const vectors of [left, right])
      expectDigits(matmul(vectors, transpose(vectors)), identity(values.length), 1e-14);
  }
});

it('names a wrong argument', () => {
  for (const f of [eigensystem, polar, svd]) expect(() => f([1, 2])).toThrow(InputError);
  expect(() => spectral(identity(3), (values) => values[0])).toThrow(/a value for each of 3 eigenvalues/);
});

describe.each(modes)('%s', (mode) => {
  it('differentiates spectral and polar where all values coincide', () => {
    checkerOf('spectral', 1, mode)(identity(3), 1e-13);
    checkerOf('polar', 1, mode)(stretched([1, 1, 1]), 1e-13);
  });

  it('differentiates a single eigenpair beside a repeated one, and says where there is no derivative', () => {
    const A = turned([1, 1, 3]);
    checkerOf('eigensystem', 1, mode)(A, 1e-13);
    const refusal = (f, at) => () => grad(f, { mode })(at);
    expect(refusal((B) => eigensystem(B).values[0], A)).toThrow(
      /decompositions\.check\.ts:\d+.* repeated has no derivative/,
    );
    expect(refusal((B) => svd(B).values[1], diagonal([2, 0]))).toThrow(/singular value of zero has no derivative/);
    expect(refusal((B) => spectral(B, ([, y]) => [0, y])[0][0], identity(2))).toThrow(SolveError);
  });
});

import { determinant, Matrix, inverse as invert, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import * as p from 'pistou';
import { directional, expectDigits, modes, operationsOf, sample } from './checks.js';

const sizes = [1, 2, 3, 4, 6];

it('agrees with ml-matrix', () => {
  for (const n of [...sizes, 12]) {
    const A = sample(n, 1);
    const B = sample(n, 2);
    const b = sample(n, 3)[0];
    const M = new Matrix(A);
    expectDigits(p.det(A), determinant(M), 1e-12);
    expectDigits(p.inverse(A), invert(M).to2DArray(), 1e-12);
    expectDigits(p.cofactor(A), invert(M).transpose().mul(determinant(M)).to2DArray(), 1e-12);
    expectDigits(p.solveLinear(A, b), solve(M, Matrix.columnVector(b)).to1DArray(), 1e-12);
    expectDigits(p.matmul(A, B), M.mmul(new Matrix(B)).to2DArray(), 1e-15);
    expectDigits([p.norm(A), p.trace(A), p.ddot(A, B)], [M.norm(), M.trace(), M.dot(new Matrix(B))], 1e-14);
  }
});

it('does the small things, on vectors and matrices alike', () => {
  const a = Object.freeze([1, 2, 3]);
  const b = Float64Array.of(4, 6, 5);
  const A = p.outer(a, b);
  expect([p.dot(a, b), p.norm([3, 4])]).toEqual([31, 5]);
  expect([p.add(a, b), p.subtract(b, a), p.scale(2, b)]).toEqual([
    [5, 8, 8],
    [3, 4, 2],
    [8, 12, 10],
  ]);
  expect([p.cross(a, b), p.matvec(p.skew(a), b), p.axial(A)]).toEqual([
    [-8, 7, -2],
    [-8, 7, -2],
    [4, -3.5, 1],
  ]);
  expect(p.add(p.sym(A), p.skew(p.axial(A)))).toEqual(A);
  expect(
    p.dev([
      [1, 2],
      [3, 5],
    ]),
  ).toEqual([
    [-2, 2],
    [3, 2],
  ]);
  expect(p.transpose([a, b])).toEqual([
    [1, 4],
    [2, 6],
    [3, 5],
  ]);
});

it('pivots by the scale of each row', () => {
  expectDigits(
    p.solveLinear(
      [
        [2, 2e20],
        [1, 1],
      ],
      [2e20, 2],
    ),
    [1, 1],
    1e-15,
  );
});

describe.each(modes)('%s', (mode) => {
  it.each(sizes)('differentiates det, inverse and solveLinear of size %d', (n) => {
    const A = sample(n, 1);
    const H = sample(n, 2);
    const b = sample(n, 3)[0];
    const X = invert(new Matrix(A));
    const K = X.mmul(new Matrix(H));
    const [t1, t2, t3] = [K, K.mmul(K), K.mmul(K).mmul(K)].map((power) => power.trace());
    const factors = [1, t1, t1 ** 2 - t2, t1 ** 3 - 3 * t1 * t2 + 2 * t3];
    const [dets, inverses, solves] = [p.det, p.inverse, (M) => p.solveLinear(M, b)].map((f) => directional(f, 3, mode));
    // The derivatives of the inverse are k! (−A⁻¹H)ᵏ A⁻¹.
    for (let k = 0, Y = X; k <= 3; Y = K.mmul(Y).mul(-++k)) {
      expectDigits(dets[k](A, H), factors[k] * determinant(new Matrix(A)), 1e-11, `order ${k}`, 1);
      if (n < 6) expectDigits(inverses[k](A, H), Y.to2DArray(), 1e-11);
      expectDigits(solves[k](A, H), Y.mmul(Matrix.columnVector(b)).to1DArray(), 1e-11);
    }
    expectDigits(p.jacobian((v) => p.solveLinear(A, v), { mode })(b), X.to2DArray(), 1e-12);
  });

  it('differentiates det at singular matrices', () => {
    const f = (t, d) => p.det(d.map((x, i) => d.map((_, j) => (i === j ? x + t : 0))));
    const second = p.hessian(f, { mode });
    expect(p.grad(f, { mode })(0, [0, 2, 3, 4, 5])).toBe(120);
    expect(second(0, [0, 2, 0, 4, 5])).toBeCloseTo(80, 12);
    expect(second(0, [0, 0, 0, 0, 5])).toBe(0);
    expect(() => p.hessian(second, { mode })(0, [0, 0, 0, 0, 5])).toThrow(/up to third order/);
  });

  it('has a signed square that is flat at rest', () => {
    const slope = p.jacobian(p.signedSquare, { mode });
    expect([p.signedSquare(-3), slope(-3), slope(0)]).toEqual([-9, 6, 0]);
    expect(slope([0, 0]).flat()).toEqual([0, 0, 0, 0]);
    expectDigits(slope([3, 4]), [6.8, 2.4, 2.4, 8.2], 1e-15);
    expect(p.grad((v) => p.signedSquare(v)[0], { mode })([0, 0])).toEqual([0, 0]);
  });

  it('refuses shapes that do not fit', () => {
    const wide = [
      [1, 2, 3],
      [4, 5, 6],
    ];
    const misuses = [
      [(A) => p.det(A), /det needs a square matrix, not a 2×3 matrix/],
      [(A) => p.logm(A), /logm needs a square/],
      [(A) => p.trace([A[0], [1], A[1]]), /rows of lengths 3, 1, 3/],
      [(A) => p.matmul(A, A), /cannot multiply a 2×3 matrix by a 2×3/],
      [(A) => p.add(A, A[0]), /one shape, not a 2×3 matrix and a vector of 3/],
      [(A) => p.ddot(A, p.transpose(A)), /one shape/],
      [(A) => p.dot(A, A), /dot needs a vector, not a 2×3/],
      [(A) => p.matvec(A, [1, 2]), /needs a vector of 3, not a vector of 2/],
      [(A) => p.scale(A, 2), /needs a number first/],
    ];
    for (const [f, message] of misuses) {
      expect(() => p.jacobian(f, { mode })(wide)).toThrow(message);
      expect(() => p.jacobian(f, { mode })(wide)).toThrow(p.InputError);
    }
  });
});

it('shares the cofactors among the second derivatives of a function of det', () => {
  const expanded = (A) => p.dot(A[0], p.cross(A[1], A[2]));
  const cost = (det) => operationsOf('hessian', (F) => Math.log(det(F)), p.identity(3)).length;
  expect(cost(p.det)).toBeLessThan(0.9 * cost(expanded));
});

import { expect, test } from 'vitest';
import { Factorisation } from '../../src/linalg/direct/factorisation.js';
import { substitute } from '../../src/linalg/direct/multifrontal.js';
import { singlePrecision } from '../../src/linalg/direct/single-precision.js';
import { addScaled } from '../../src/linalg/products.js';
import { randomVector } from '../../src/linalg/random.js';
import { embeddedSolver, iterativeSolver, SingularMatrixError } from '../../src/linalg/solver.js';
import { identity, multiply, multiplyTransposed } from '../../src/linalg/sparse.js';
import {
  build,
  clamped,
  elasticity,
  grid,
  relativeError,
  relativeResidual,
  rescale,
  restrict,
  stokes,
} from './matrices.js';

test.each([
  ['elasticity', () => clamped([5, 5, 5]), 'cg'],
  ['convection', () => grid(30, 0.8), 'gmres'],
  ['an indefinite matrix', () => addScaled(grid(15), -0.3, identity(225)), undefined],
  ['a saddle point', () => restrict(stokes(6, 1), (i) => i !== 70), undefined],
])('the iterative solver solves %s', (_, make, method) => {
  const A = make();
  const solver = iterativeSolver({ method });
  solver.prepare(A);
  const exact = randomVector(A.pattern.rows);
  const b = multiply(A, exact);
  expect(relativeError(solver.solve(b), exact)).toBeLessThan(1e-11);
  expect(relativeError(solver.solve(multiplyTransposed(A, exact), { transpose: true }), exact)).toBeLessThan(1e-11);
  expect(relativeResidual(A, solver.solve(b, { tolerance: 1e-4 }), b)).toBeLessThan(1e-4);
});

test('an incomplete factorisation is exact where nothing fills in', () => {
  const A = restrict(grid(30, 0.5), (i) => i < 30);
  const solver = iterativeSolver({ maxIterations: 1 });
  solver.prepare(A);
  const b = randomVector(30);
  for (const transpose of [false, true])
    expect(relativeResidual(A, solver.solve(b, { transpose, tolerance: 1e-13 }), b, transpose)).toBeLessThan(1e-13);
});

test('an iteration that fails says so', () => {
  const attempt = (options, A) => () => {
    const solver = iterativeSolver(options);
    solver.prepare(A);
    solver.solve(randomVector(A.pattern.rows));
  };
  expect(attempt({ maxIterations: 3 }, grid(30))).toThrow(/CG did not converge in 3/);
  expect(attempt({ maxIterations: 300 }, elasticity([2, 2, 2]))).toThrow(/did not converge/);
  expect(attempt({ method: 'cg' }, addScaled(grid(15), -0.3, identity(225)))).toThrow(/positive definite/);
  expect(attempt({ method: 'cg' }, grid(3, 0.5))).toThrow(/symmetric/);
});

const free = { ...elasticity([13, 13, 13]), symmetric: false };
const n = free.pattern.rows;
const springs = build(n, true, (add) => {
  for (let i = 0; i < 588; i++) add(i, i, 1);
});
const held = { ...addScaled(free, 1, springs), pattern: free.pattern };
const perturbed = (size) =>
  rescale(
    held,
    randomVector(n).map((x) => 1 + size * x),
    new Float64Array(n).fill(1),
  );

test('the embedded solver reuses a factorisation for close matrices only', () => {
  const solver = embeddedSolver();
  const exact = randomVector(n);
  function factorisationsAfter(A) {
    const copy = { ...A, values: A.values.slice() };
    solver.prepare(copy);
    copy.values.fill(NaN);
    const b = multiply(A, exact);
    expect(relativeResidual(A, solver.solve(b, { transpose: true, tolerance: 1e-6 }), b, true)).toBeLessThan(1e-6);
    expect(relativeError(solver.solve(b), exact)).toBeLessThan(1e-11);
    return solver.counts.factorisations;
  }
  expect([held, perturbed(1e-3), perturbed(0.95)].map(factorisationsAfter)).toEqual([1, 1, 2]);
  solver.forget();
  expect(factorisationsAfter(perturbed(0.95))).toBe(3);
});

test('an old factorisation does not hide that the supports are gone', () => {
  const solver = embeddedSolver();
  solver.prepare(held);
  expect(() => solver.prepare(free)).toThrow(SingularMatrixError);
  expect(() => solver.solve(new Float64Array(n))).toThrow(/no matrix/);
});

test('single-precision copies of several factorisations solve to single precision', () => {
  const matrices = [clamped([4, 4, 4]), grid(25, 0.5), restrict(stokes(8, 1), (i) => i !== 120)];
  const factors = matrices.map((A) => new Factorisation(A, {}));
  for (const transpose of [false, true])
    for (const { scaled, factors: LU } of factors) {
      const b = randomVector(scaled.pattern.rows);
      expect(relativeResidual(scaled, substitute(LU, b, transpose, singlePrecision(LU)), b, transpose)).toBeLessThan(
        1e-4,
      );
    }
});

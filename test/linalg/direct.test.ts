import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition, solve } from 'ml-matrix';
import { expect, test } from 'vitest';
import { addScaled } from '../../src/linalg/products.js';
import { randomStream, randomVector } from '../../src/linalg/random.js';
import { equilibrate } from '../../src/linalg/scaling.js';
import { directSolver, embeddedSolver } from '../../src/linalg/solver.js';
import { fromTriplets, identity, multiply } from '../../src/linalg/sparse.js';
import { setThreads } from '../../src/linalg/threads.js';
import {
  build,
  clamped,
  fromDense,
  grid,
  relativeError,
  relativeResidual,
  restrict,
  stokes,
  toDense,
} from './matrices.js';

function solverOf(A, options?) {
  const solver = directSolver(options);
  solver.prepare(A);
  return solver;
}

/** Random entries around a random permutation, so that the diagonal is mostly zero. */
function randomMatrix(n, perRow, symmetric, seed) {
  const random = randomStream(seed);
  const keys = randomVector(n, random);
  const permutation = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
  return build(n, symmetric, (add) => {
    for (let i = 0; i < n; i++)
      for (let k = 0; k <= perRow; k++) {
        const [j, value] = k ? [Math.floor(random() * n), 2 * random() - 1] : [permutation[i], 1 + random()];
        add(i, j, value);
        if (symmetric) add(j, i, value);
      }
  });
}

test('solutions and inertia of random matrices agree with dense algebra', () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 50 }),
    fc.nat(6),
    fc.boolean(),
    fc.nat(),
    (n, perRow, symmetric, seed) => {
      const A = randomMatrix(n, perRow, symmetric, seed);
      const dense = new Matrix(toDense(A));
      fc.pre(new SingularValueDecomposition(dense).condition < 1e5);
      const solver = solverOf(A);
      const b = randomVector(n);
      for (const transpose of [false, true]) {
        const expected = solve(transpose ? dense.transpose() : dense, Matrix.columnVector([...b])).to1DArray();
        expect(relativeError(solver.solve(b, { transpose }), expected)).toBeLessThan(1e-10);
      }
      if (symmetric)
        expect(solver.negativePivots()).toBe(
          new EigenvalueDecomposition(dense).realEigenvalues.filter((x) => x < 0).length,
        );
    },
  );
  fc.assert(property, { seed: 2, numRuns: 200 });
});

test.each([
  ['a symmetric matrix without a diagonal', () => randomMatrix(900, 3, true, 1)],
  ['a structurally unsymmetric matrix', () => randomMatrix(900, 4, false, 2)],
  ['LU of a matrix without a diagonal', () => ({ ...randomMatrix(700, 3, true, 3), symmetric: false })],
  ['dominant convection', () => grid(60, 500)],
  ['a saddle point', () => restrict(stokes(30, 1), (i) => i !== 2000)],
  ['LU of a saddle point', () => ({ ...restrict(stokes(30, 1), (i) => i !== 2000), symmetric: false })],
  ['a diagonal matrix', () => identity(1000)],
  [
    'a chain with one full row',
    () =>
      build(5000, true, (add) => {
        for (let i = 1; i < 5000; i++) {
          for (const j of [0, i - 1])
            for (const [p, q] of [
              [i, j],
              [j, i],
            ])
              add(p, q, 1);
          add(i, i, 4);
        }
      }),
  ],
])('%s solves, and so does its transpose', (_, make) => {
  const A = make();
  const solver = solverOf(A);
  const b = randomVector(A.pattern.rows);
  for (const transpose of [false, true])
    expect(relativeResidual(A, solver.solve(b, { transpose }), b, transpose)).toBeLessThan(1e-11);
});

test('the inertia of a shifted Laplacian counts its eigenvalues', () => {
  const m = 40;
  const line = Array.from({ length: m }, (_, k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / (m + 1)));
  for (const shift of [0.3, 2.01, 3.999]) {
    const below = line.flatMap((a) => line.filter((b) => a + b < shift)).length;
    expect(solverOf(addScaled(grid(m), -shift, identity(m * m))).negativePivots()).toBe(below);
  }
});

test.each([true, false])('results do not depend on the number of threads (symmetric: %s)', (symmetric) => {
  const A = { ...clamped([10, 10, 10]), symmetric };
  const exact = randomVector(A.pattern.rows);
  const [first, ...others] = [1, 2, 2, 3, 3].map((threads) => {
    setThreads(threads);
    return solverOf(A).solve(multiply(A, exact));
  });
  expect(relativeError(first, exact)).toBeLessThan(1e-12);
  for (const x of others) expect(relativeError(x, first)).toBe(0);
});

test.each([directSolver, embeddedSolver])('%o keeps its own copy of the matrix', (create) => {
  const one = create();
  const other = create();
  const A = fromDense([
    [2, 1],
    [0, 4],
  ]);
  one.prepare(A);
  A.values.set([1, 0, 1]);
  other.prepare(A);
  A.values.fill(NaN);
  expect([...one.solve(Float64Array.of(4, 8)), ...other.solve(Float64Array.of(4, 8))]).toEqual([1, 2, 4, 8]);
  expect([...one.solve(new Float64Array(2))]).toEqual([0, 0]);
  one.prepare(identity(0));
  expect(one.solve(new Float64Array(0))).toHaveLength(0);
});

test('misuse is named', () => {
  const b = Float64Array.of(1, 2);
  expect(() => directSolver().solve(b)).toThrow(/call prepare/);
  expect(() => solverOf(fromTriplets(2, 3, [], [], []))).toThrow(/square/);
  expect(() => solverOf(fromTriplets(2, 2, [0, 1], [0, 0], [1, NaN]))).toThrow(/NaN in row 1, column 0/);
  expect(() => solverOf(identity(2)).solve(Float64Array.of(1, Infinity))).toThrow(/Infinity in row 1/);
  expect(() => solverOf(identity(3)).solve(b)).toThrow(/2 entries for 3/);
  expect(() =>
    solverOf(
      fromDense(
        [
          [1, 1],
          [0, 1],
        ],
        true,
      ),
    ),
  ).toThrow(/both triangles/);
  expect(() =>
    solverOf(
      fromDense(
        [
          [1, 3],
          [-3, 1],
        ],
        true,
      ),
    ).solve(b),
  ).toThrow(/marked symmetric/);
  expect(() => solverOf(grid(2, 0.5)).negativePivots()).toThrow(/symmetric/);
});

test('a problem too large for the memory is refused with an estimate', () => {
  expect(() => solverOf(grid(100), { memoryLimit: 2 ** 20 })).toThrow(/10000 unknowns.*about \d.*MiB.*--solver petsc/);
});

test('a matching is kept while it holds, and renewed when entries grow or vanish', () => {
  const scalingOf = (corner, other, earlier?) => {
    const A = fromDense([
      [1e-9, corner],
      [other, 1e-9],
    ]);
    const values = new Float64Array(4);
    const scaling = equilibrate(A, values, earlier);
    expect(Math.max(...values)).toBeLessThanOrEqual(64);
    expect(Math.min(values[1], values[2])).toBeGreaterThanOrEqual(1 / 64);
    return scaling;
  };
  const first = scalingOf(3, 5);
  expect(scalingOf(6, 2, first)).toBe(first);
  expect(scalingOf(3e4, 5, first)).not.toBe(first);
  expect(scalingOf(3, 5e-4, first)).not.toBe(first);
});

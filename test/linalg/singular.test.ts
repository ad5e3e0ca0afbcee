import { describe, expect, test } from 'vitest';
import { addScaled } from '../../src/linalg/products.js';
import { randomStream, randomVector } from '../../src/linalg/random.js';
import { directSolver, SingularMatrixError } from '../../src/linalg/solver.js';
import { fromTriplets, multiply } from '../../src/linalg/sparse.js';
import { times } from '../../src/linalg/vectors.js';
import { beam, clamped, elasticity, fromDense, grid, relativeError, rescale, restrict, stokes } from './matrices.js';

const units = (n, seed) => randomVector(n, randomStream(seed)).map((x) => 10 ** (9 * x));
const ones = (n) => new Float64Array(n).fill(1);

describe.each([
  ['as assembled', (n) => [ones(n)]],
  ['by LU', (n) => [ones(n), ones(n)]],
  ['in wild units', (n) => [units(n, 1)]],
  ['in wild units for rows and columns apart', (n) => [units(n, 1), units(n, 2)]],
])('%s', (_, scalesFor) => {
  function solverOf(A) {
    const [rows, columns = rows] = scalesFor(A.pattern.rows);
    const solver = directSolver();
    solver.prepare(rescale(A, rows, columns));
    return (b) => times(solver.solve(times(b, rows)), columns);
  }

  function undetermined(A) {
    try {
      solverOf(A);
    } catch (error) {
      if (error instanceof SingularMatrixError) return error.index;
      throw error;
    }
    return 'regular';
  }

  test('a missing support is singular, and an unknown that can move is named', () => {
    expect(undetermined(elasticity([4, 4, 4]))).toBeTypeOf('number');
    // Base and top are held in x and y, and nothing holds z.
    const sliding = (i) => (i >= 108 && i < 540) || i % 3 === 2;
    const kept = [...Array(648).keys()].filter(sliding);
    expect(kept[undetermined(restrict(elasticity([5, 5, 5]), sliding))] % 3).toBe(2);
    // Held along one edge, a slender bar can turn about it.
    expect(undetermined(restrict(elasticity([1, 1, 200]), (i) => i >= 6))).toBeTypeOf('number');
    expect(undetermined(elasticity([3, 3, 6], (_x, _y, z) => (z < 3 ? 1 : 1e10)))).toBeTypeOf('number');
    expect(undetermined(restrict(beam(300), (i) => i > 0))).toBeTypeOf('number');
  });

  test.each([1e-12, 1, 1e12])('the pressure in a closed box is free until it is fixed (viscosity %d)', (viscosity) => {
    const A = stokes(12, viscosity);
    expect(undetermined(A)).toBeGreaterThanOrEqual(264);
    const fixed = restrict(A, (i) => i !== 300);
    const exact = randomVector(407).map((x, i) => (i < 264 ? x : viscosity * x));
    const x = solverOf(fixed)(multiply(fixed, exact));
    expect(relativeError(x.subarray(0, 264), exact.subarray(0, 264))).toBeLessThan(1e-11);
    expect(relativeError(x.subarray(264), exact.subarray(264))).toBeLessThan(1e-11);
  });

  test('exact singularity is found', () => {
    expect(
      undetermined(
        fromDense(
          [
            [1, 0, 0],
            [0, 0, 0],
            [0, 0, 1],
          ],
          true,
        ),
      ),
    ).toBe(1);
    expect(
      undetermined(
        fromDense(
          [
            [1, 1, 1],
            [1, 0, 0],
            [1, 0, 0],
          ],
          true,
        ),
      ),
    ).toBeGreaterThan(0);
    expect(
      undetermined(
        fromDense([
          [1, 2, 3],
          [4, 5, 6],
          [7, 8, 9],
        ]),
      ),
    ).toBeTypeOf('number');
    expect(
      undetermined(
        fromDense(
          [
            [1, 1],
            [1, 1],
          ],
          true,
        ),
      ),
    ).toBeTypeOf('number');
  });

  // The bounds on errors below are ε times the condition number, which rounding the entries alone can cause.
  test('a stiff block on a soft one is regular', () => {
    const A = clamped([4, 4, 6], (_x, _y, z) => (z < 3 ? 1 : 1e10));
    const exact = randomVector(A.pattern.rows);
    expect(relativeError(solverOf(A)(multiply(A, exact)), exact)).toBeLessThan(1e-3);
  });

  test('a cantilever of 1000 elements deflects by P L³ / 3 E I', () => {
    const load = new Float64Array(2000);
    load[1998] = 1;
    expect(Math.abs(3 * solverOf(restrict(beam(1000), (i) => i > 1))(load)[1998] - 1)).toBeLessThan(1e-3);
  });

  test('penalties and convection are regular', () => {
    const penalised = addScaled(grid(20), 1e30, fromTriplets(400, 400, [0, 57], [0, 57], [1, 1], true));
    for (const A of [penalised, grid(30, 0.9), grid(30, 40)]) {
      const exact = randomVector(A.pattern.rows);
      expect(relativeError(solverOf(A)(multiply(A, exact)), exact)).toBeLessThan(1e-11);
    }
  });
});

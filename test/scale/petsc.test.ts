import { spawnSync } from 'node:child_process';
import { ddot, sym, trace } from 'pistou';
import { boxMesh, lagrange, probe, problem, solve, usePetsc } from 'pistou/fem';
import { beforeAll, describe, expect, test } from 'vitest';
import { SingularMatrixError } from '../../src/linalg/contract.js';
import { plainLayout } from '../../src/linalg/petsc/layout.js';
import { call } from '../../src/linalg/petsc/library.js';
import { PetscSolver } from '../../src/linalg/petsc/solver.js';
import { randomVector } from '../../src/linalg/random.js';
import { entryRows, fromTriplets, multiply, multiplyTransposed } from '../../src/linalg/sparse.js';
import { axpy, maxNorm } from '../../src/linalg/vectors.js';
import { folderWith, main, pistou } from '../cli.js';
import { grid, relativeResidual } from '../linalg/matrices.js';
import { missing } from '../requires.js';
import { hasPetsc } from './mpi.js';

const multigrid = () => new PetscSolver((size) => ({ ...plainLayout(size), multigrid: true }));

function errorOf(solver, A, transpose = false) {
  const x = randomVector(A.pattern.rows);
  solver.prepare(A);
  return maxNorm(axpy(-1, x, solver.solve((transpose ? multiplyTransposed : multiply)(A, x), { transpose })));
}

/** E = 2.5 and ν = 0.25 in units of `unit`, under a unit tension. */
const cube = (divisions, planes, unit = 1) =>
  problem({
    fields: { u: { space: lagrange(boxMesh({ divisions })), components: 3 } },
    parameters: { unit },
    terms: [{ energy }, { on: 'right', energy: pull }],
    prescribed: planes.map((on, c) => ({ field: 'u', on, components: [c] })),
  });
const energy = ({ u }, at) => at.parameters.unit * (ddot(sym(u.grad), sym(u.grad)) + trace(u.grad) ** 2 / 2);
const pull = ({ u }, at) => -at.parameters.unit * at.load * u.value[0];

test('a missing PETSc says what to install', () => {
  const env = { ...process.env, PETSC_DIR: folderWith() };
  const { status, stderr } = spawnSync(process.execPath, [main, 'run', 'twisted-block', '--solver', 'petsc'], { env });
  expect(status).toBe(2);
  expect(String(stderr)).toMatch(/apt-get install petsc-dev openmpi-bin/);
});

describe.skipIf(missing(hasPetsc))('PETSc', () => {
  // PETSc counts its memory only if it is told to as it starts.
  beforeAll(() => {
    usePetsc('-malloc_dump');
  });

  // This comes first, since the options that later tests give to PETSc last as long as the process.
  test('tells whether a symmetric matrix has negative eigenvalues', () => {
    // The second difference on 50 points has the eigenvalues 2 − 2 cos(k π / 51), of which three are below 0.05.
    const rows = Array.from({ length: 50 }, (_, i) => i);
    const inner = rows.slice(1);
    const before = inner.map((i) => i - 1);
    const shifted = (shift) =>
      fromTriplets(
        50,
        50,
        [...rows, ...inner, ...before],
        [...rows, ...before, ...inner],
        [...rows.map(() => 2 - shift), ...inner.map(() => -1), ...inner.map(() => -1)],
        true,
      );
    for (const make of [() => new PetscSolver(), multigrid]) {
      const solver = make();
      const counts = [0, 0.05].map((shift) => {
        solver.prepare(shifted(shift));
        return solver.negativePivots();
      });
      expect(counts).toEqual([0, 3]);
    }
  });

  test('solves with an unsymmetric matrix and its transpose', () => {
    for (const transpose of [false, true])
      expect(errorOf(new PetscSolver(), grid(12, 5), transpose)).toBeLessThan(1e-12);
  });

  test('solves a saddle point whose blocks are in very different units', () => {
    const A = fromTriplets(3, 3, [0, 1, 0, 2, 1, 2], [0, 1, 2, 0, 2, 1], [2e11, 2e11, 1e-4, 1e-4, 1e-4, 1e-4], true);
    const solver = multigrid();
    solver.prepare(A);
    const x = solver.solve(Float64Array.of(2e11, 0, 0));
    [0.5, -0.5, 1e15].forEach((value, i) => expect(x[i] / value).toBeCloseTo(1, 12));
  });

  test('multigrid stops at the tolerance, and without one at rounding', () => {
    const A = grid(60);
    const solver = multigrid();
    expect(errorOf(solver, A)).toBeLessThan(1e-11);
    const b = randomVector(3600);
    const residual = relativeResidual(A, solver.solve(b, { tolerance: 1e-3 }), b);
    expect(residual).toBeLessThan(1e-3);
    expect(residual).toBeGreaterThan(1e-6);
  });

  test('a matrix that turns indefinite is factorised instead', () => {
    const A = grid(40);
    const solver = multigrid();
    const rows = entryRows(A.pattern);
    solver.prepare(A);
    const values = A.values.map((value, k) => (rows[k] === A.pattern.indices[k] ? 0.61 * value : value));
    expect(errorOf(solver, { ...A, values })).toBeLessThan(1e-9);
  });

  test('an exactly singular matrix names its unknown, and the solver recovers', () => {
    const A = fromTriplets(3, 3, [0, 1, 2], [0, 1, 2], [1, 0, 1], true);
    const solver = new PetscSolver();
    expect(() => solver.prepare(A)).toThrow(new SingularMatrixError(1));
    expect(errorOf(solver, { ...A, values: Float64Array.of(1, 2, 3) })).toBeLessThan(1e-15);
  });

  test.each([1, 2e11])('a missing support is named though the load does not show it, in units of %d', (unit) =>
    expect(() => solve(cube(3, ['left', 'bottom'], unit))).toThrow(/nothing holds field "u", component 2/),
  );

  test('objects are freed without the garbage collector', () => {
    const A = grid(5);
    const used = () => {
      for (let k = 0; k < 60; k++) new PetscSolver().prepare(A);
      const bytes = new Float64Array(1);
      call('PetscMallocGetCurrentUsage', bytes);
      return bytes[0];
    };
    const first = used();
    expect(first).toBeGreaterThan(1e5);
    expect(used()).toBeLessThan(1.1 * first);
  });

  test('multigrid takes planes of symmetry, in few iterations', () => {
    usePetsc('-pc_type gamg -ksp_max_it 30');
    const block = cube(8, ['left', 'bottom', 'back']);
    const corner = probe(block, solve(block, { maxCuts: 0 }).state, [1, 1, 1], ({ u }) => u.value);
    [0.4, -0.1, -0.1].forEach((value, i) => expect(corner[i]).toBeCloseTo(value, 9));
  });

  test('an iteration solves with the transpose too, and says when it diverges', () => {
    usePetsc('-pc_type jacobi -ksp_max_it 500');
    expect(errorOf(new PetscSolver(), grid(8, 5), true)).toBeLessThan(1e-11);
    usePetsc('-ksp_max_it 2');
    expect(() => errorOf(new PetscSolver(), grid(30))).toThrow(/cg with jacobi.*DIVERGED_ITS after 2 iterations/);
  });

  test('an unknown method exits 2', () => {
    const { status, json } = pistou(['run', 'twisted-block', '--set', 'n=2', '--petsc', '-pc_type gmag', '--json']);
    expect(status).toBe(2);
    expect(json.error).toMatch(/PETSc.*gmag/);
  });
});

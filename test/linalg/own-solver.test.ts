import { LuDecomposition, Matrix } from 'ml-matrix';
import { InputError } from 'pistou';
import { directSolver, lagrange, lineMesh, probe, problem, SingularMatrixError, solve, sparseMatrix } from 'pistou/fem';
import { constrained } from 'pistou/splines';
import { expect, test } from 'vitest';
import { toDense } from './matrices.js';

const space = lagrange(lineMesh({ divisions: 4 }));

/** −u″ = 2 with u(0) = 0. */
const bar = (own = space) =>
  problem({
    fields: { u: { space: own } },
    terms: [{ energy: ({ u }, { load }) => 0.5 * u.grad[0] ** 2 - 2 * load * u.value }],
    prescribed: [{ field: 'u', on: 'left' }],
  });

test("a user's own solver gives the solution, x (2 − x)", () => {
  let factors;
  const sizes = [];
  const solver = {
    prepare(A) {
      sizes.push(A.pattern.rows);
      factors = new LuDecomposition(toDense(A));
    },
    solve: (b) => Float64Array.from(factors.solve(Matrix.columnVector([...b])).to1DArray()),
  };
  const own = bar();
  const { state } = solve(own, { solver });
  for (const x of [0.25, 0.5, 1]) expect(probe(own, state, [x], ({ u }) => u.value)).toBeCloseTo(x * (2 - x), 12);
  expect(sizes[0]).toBe(4);
});

test("a singular matrix that a user's solver reports is named by field and node", () => {
  const solver = {
    prepare() {
      throw new SingularMatrixError(1);
    },
    solve: (b) => b,
  };
  expect(() => solve(bar(), { solver })).toThrow(/singular.*field "u".*node 2 at \(0.5\)/);
});

test('rows built from triplets constrain a space: with u(1) = u(0), the solution is x (1 − x)', () => {
  // prettier-ignore
  const tie = sparseMatrix({ rows: 1, columns: space.size, triplets: [[0, 0, 1], [0, 4, -1]] });
  const own = bar(constrained(space, tie));
  const { state } = solve(own);
  for (const x of [0.25, 0.5, 1]) expect(probe(own, state, [x], ({ u }) => u.value)).toBeCloseTo(x * (1 - x), 12);
});

test('triplets at one place are summed, and a symmetric matrix has an inertia', () => {
  // prettier-ignore
  const triplets = [[0, 0, 0.5], [1, 0, 2], [0, 1, 2], [1, 1, 1], [0, 0, 0.5], [2, 2, 4], [0, 2, 0]];
  const solver = directSolver();
  solver.prepare(sparseMatrix({ rows: 3, triplets, symmetric: true }));
  // The eigenvalues are −1, 3 and 4.
  expect(solver.negativePivots()).toBe(1);
  solver.solve(Float64Array.of(5, 4, 12)).forEach((x, i) => expect(x).toBeCloseTo(i + 1, 14));
});

test.each([
  [{ rows: 2, triplets: [[0, 2, 1]] }, /\(0, 2\) lies outside a 2 × 2 matrix/],
  [{ rows: 2, triplets: [[0.5, 0, 1]] }, /\(0.5, 0\) lies outside/],
  [{ rows: 2, triplets: [[0, 0, NaN]] }, /"triplets\[0\]" must be 3 finite numbers/],
  [{ rows: 2, triplets: [0, 0, 1] }, /"triplets\[0\]" must be 3 finite numbers/],
  [{ triplets: [] }, /"rows" is missing/],
  [{ rows: 2, triplets: [[1, 0, 3]], symmetric: true }, /\(0, 1\) and \(1, 0\) differ by 3/],
  [{ rows: 2, columns: 3, triplets: [], symmetric: true }, /must be square/],
])('the matrix %j is refused', (description, message) => {
  expect(() => sparseMatrix(description)).toThrow(InputError);
  expect(() => sparseMatrix(description)).toThrow(message);
});

test('a solver names a dense matrix and a misspelt option', () => {
  const solver = directSolver();
  expect(() => solver.prepare([[1]])).toThrow(/must be a sparse matrix.*sparseMatrix/);
  solver.prepare(sparseMatrix({ rows: 1, triplets: [[0, 0, 1]] }));
  expect(() => solver.solve(Float64Array.of(1), { transposed: true })).toThrow(/"transposed"/);
});

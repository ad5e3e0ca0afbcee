import { expect, test } from 'vitest';
import { det } from 'pistou';
import { directSolver, sparseMatrix } from 'pistou/fem';
import { randomStream } from '../../src/linalg/random.js';

test('the sign of the determinant follows pivoting and matching', () => {
  const random = randomStream(7);
  for (let trial = 0; trial < 40; trial++) {
    const n = 2 + (trial % 7);
    // Zeros on the diagonal force rows to be exchanged.
    const A = Array.from({ length: n }, (_, i) =>
      Array.from({ length: n }, (_, j) => (i === j && i % 2 ? 0 : random() - 0.5)),
    );
    const solver = directSolver();
    solver.prepare(sparseMatrix({ rows: n, triplets: A.flatMap((row, i) => row.map((value, j) => [i, j, value])) }));
    expect(solver.determinantSign()).toBe(Math.sign(det(A)));
  }
});

import { add, cross } from 'pistou';
import { checkJacobian, lineMesh, mapMesh, withGroup } from 'pistou/fem';
import { directorBeam, solveFixedData, solveOnManifold, solveWithLaw } from 'pistou/physics';
import { expect, test } from 'vitest';
import { arc, laws } from '../../examples/data-driven/_arc.js';
import { randomVector } from '../../src/linalg/random.js';
import { largestError } from './samples.js';

const straight = (loads, divisions = 16) =>
  directorBeam({
    mesh: withGroup(
      mapMesh(lineMesh({ divisions }), ([z]) => [0, 0, z]),
      'all',
      { cells: () => true },
    ),
    directors: () => [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
    supports: [{ on: 'left' }],
    loads,
  });

test('an end moment bends each element by the θ of sin 2θ = 2 M h / EI', () => {
  const { directors, reactions } = solveWithLaw(straight([{ on: 'right', moment: [100, 0, 0] }]), laws.linear, {
    steps: 4,
  });
  // The curvature is sin θ / h, and its virtual change cos θ δθ / h.
  const angle = (16 * Math.asin(2 / 16)) / 2;
  expect(largestError(directors[16][2], [0, -Math.sin(angle), Math.cos(angle)])).toBeLessThan(1e-9);
  expect(largestError(reactions()[0].moment, [-100, 0, 0])).toBeLessThan(1e-7);
});

test('off the manifold, the reactions still balance a line load', () => {
  const force = [3, -2, 1];
  const pairs = {
    strain: new Array(4).fill([0.01, 0, 0.02, 0.1, 0, 0]),
    stress: new Array(4).fill([1, 0, 2, 0, 1, 0]),
  };
  const solved = solveFixedData(straight([{ on: 'all', force }], 4), pairs, { weight: [75, 75, 100, 100, 100, 200] });
  expect(solved.cost).toBeGreaterThan(1e-3);
  expect(checkJacobian(solved.problem, solved.state).maxError).toBeLessThan(1e-8);
  const [root, ...others] = solved.reactions();
  const moment = solved.positions
    .map((x, k) => cross(x, force).map((m) => m / (k % 4 ? 4 : 8)))
    .reduce((a, b) => add(a, b));
  expect(largestError([add(root.force, force), add(root.moment, moment)], new Array(6).fill(0))).toBeLessThan(1e-8);
  expect(Math.max(...others.flatMap((one) => [...one.force, ...one.moment].map(Math.abs)))).toBeLessThan(1e-8);
});

test('the KKT matrix is right where no multiplier is zero', () => {
  const { problem, state } = solveOnManifold(arc, laws['inverse-quadratic']);
  const moved = problem.update(
    state,
    randomVector(problem.size).map((x) => 0.05 * x),
  );
  for (const name of ['m', 'lambda', 'xi']) expect(moved.fields[name].every((x) => x !== 0)).toBe(true);
  expect(checkJacobian(problem, moved).maxError).toBeLessThan(1e-8);
});

import { boxMesh } from 'pistou/fem';
import { continuum, solveNearest, solveWithLaw } from 'pistou/physics';
import { expect, test } from 'vitest';
import { randomStream } from '../../src/linalg/random.js';
import { kdTree } from '../../src/geometry/kd-tree.js';
import { grid, measured, relativeError, softening } from './samples.js';

test('the k-d tree finds what a full search does, also among repeated points', () => {
  const random = randomStream();
  const points = Array.from({ length: 1500 }, () => [
    Math.round(5 * random()),
    Math.round(9 * random()),
    1,
    random() > 0.5 ? 0 : random(),
  ]);
  const search = kdTree(points);
  for (const count of [1, 2, 7, 40, 1500]) {
    const x = points[0].map(() => 8 * random() - 1);
    const distances = (some) =>
      some.map((p) => p.reduce((sum, y, i) => sum + (y - x[i]) ** 2, 0)).sort((a, b) => a - b);
    const found = search(x, count);
    expect(new Set(found).size).toBe(count);
    expect(distances(found.map((k) => points[k]))).toEqual(distances(points).slice(0, count));
  }
});

test('a truss follows the law in load steps, and names the bars that leave the data', () => {
  const structure = grid(6, 2, 0.3);
  const exact = solveWithLaw(structure, softening).displacements;
  const data = measured(30_000);
  const inside = solveNearest(structure, data, { steps: 3 });
  expect(relativeError(inside.displacements, exact)).toBeLessThan(2e-3);
  expect(inside.warnings).toEqual([]);
  const { warnings, stress } = solveNearest(structure, data, { load: 5 });
  const over = [...stress.keys()].filter((k) => Math.abs(stress[k][0]) > 2.41);
  expect(over.length).toBeGreaterThan(0);
  expect(warnings[0].match(/\d+/g).map(Number)).toEqual(expect.arrayContaining(over));
  expect(warnings[0].match(/\d+/g).length).toBeLessThan(10);
});

test('a pulled cube has the stretch of a bar', () => {
  const cube = continuum({
    mesh: boxMesh({ divisions: 1 }),
    supports: ['left', 'bottom', 'back'].map((on, axis) => ({ on, components: [axis] })),
    loads: [{ on: 'front', force: [0, 0, 3] }],
  });
  const rows = Array.from({ length: 41 }, (_, k) => [0, 0, k / 20, 0, 0, 0]);
  const solved = [
    solveWithLaw(cube, { stress: (e) => e }),
    solveNearest(cube, { strain: rows, stress: rows }, { weight: 1, steps: 4 }),
  ];
  solved[0].strain[0].forEach((e, i) => expect(e).toBeCloseTo(i === 2 ? 1.5 : 0, 9));
  expect(Math.abs(solved[1].strain[7][2] - 1.5)).toBeLessThan(0.05);
});

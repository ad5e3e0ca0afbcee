import { matvec } from 'pistou';
import { boxMesh, checkJacobian, rectangleMesh } from 'pistou/fem';
import { continuum, solveNearest, solveOnManifold, solveWithLaw } from 'pistou/physics';
import { describe, expect, test } from 'vitest';
import { randomStream } from '../../src/linalg/random.js';
import { kdTree } from '../../src/physics/data-driven/kd-tree.js';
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

describe('on a truss, the nearest-point solution tends to that of the law', () => {
  const structure = grid(6, 2, 0.3);
  const exact = solveWithLaw(structure, softening).displacements;
  const errors = (noise, neighbours = (_) => 1) =>
    [100, 3000, 90_000].map((n) =>
      relativeError(solveNearest(structure, measured(n, noise(n)), { neighbours: neighbours(n) }).displacements, exact),
    );

  test('as 1/N without noise', () => {
    const [few, some, many] = errors(() => 0);
    expect(some).toBeLessThan(few / 10);
    expect(many).toBeLessThan(some / 10);
  });

  test('as the noise does, if that falls', () => {
    const [few, some, many] = errors((n) => 2 / Math.sqrt(n));
    expect(some).toBeLessThan(few / 3);
    expect(many).toBeLessThan(some / 3);
  });

  test('under lasting noise, if more and more neighbours are averaged', () => {
    const [few, some, many] = errors(
      () => 0.1,
      (n) => Math.round(n ** 0.75 / 2),
    );
    expect(some).toBeLessThan(few);
    expect(many).toBeLessThan(Math.min(some, 0.01));
  });

  test('in load steps too, and names the bars that leave the data', () => {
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
});

describe('on a continuum', () => {
  const C = [
    [120, 40, 0],
    [40, 120, 0],
    [0, 0, 40],
  ];
  const hooke = { stress: (e) => matvec(C, e) };
  const plate = (cell, strain) =>
    continuum({
      mesh: rectangleMesh({ divisions: [6, 3], size: [2, 1], cell }),
      strain,
      supports: [{ on: 'left' }],
      loads: [{ on: 'right', force: [0.5, 0.1] }],
    });

  test('the nearest-point solution tends to that of the law', () => {
    const structure = plate('quad', 'green');
    const exact = solveWithLaw(structure, hooke).displacements;
    const [coarse, fine] = [1000, 64_000].map((n) => {
      const random = randomStream(n);
      const strain = Array.from({ length: n }, () => [0.02, 0.008, 0.01].map((size) => size * (2 * random() - 1)));
      return solveNearest(structure, { strain, stress: strain.map(hooke.stress) }, { weight: C });
    });
    expect(relativeError(fine.displacements, exact)).toBeLessThan(relativeError(coarse.displacements, exact) / 2);
    expect(relativeError(fine.displacements, exact)).toBeLessThan(0.1);
    expect(fine.elements.slice(0, 5)).toEqual([0, 0, 0, 0, 1]);
    expect(checkJacobian(fine.problem, fine.state).maxError).toBeLessThan(1e-7);
  });

  test('the manifold gives the solution of the law', () => {
    const structure = plate('tri', 'small');
    const [a, b] = [solveOnManifold, solveWithLaw].map((solver) => solver(structure, hooke).displacements);
    expect(relativeError(a, b)).toBeLessThan(1e-9);
    expect(() => solveOnManifold(plate('quad', 'small'), hooke)).toThrow(/one material point/);
  });

  test('a pulled cube has the stretch of a bar', () => {
    const cube = continuum({
      mesh: boxMesh({ divisions: 1 }),
      supports: ['left', 'bottom', 'back'].map((on, axis) => ({ on, components: [axis] })),
      loads: [{ on: 'front', force: [0, 0, 3] }],
    });
    const { strain } = solveWithLaw(cube, { stress: (e) => e });
    strain[0].forEach((e, i) => expect(e).toBeCloseTo(i === 2 ? 1.5 : 0, 9));
  });
});

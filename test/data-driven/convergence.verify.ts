import { matvec } from 'pistou';
import { checkJacobian, rectangleMesh } from 'pistou/fem';
import { continuum, solveNearest, solveOnManifold, solveWithLaw } from 'pistou/physics';
import { describe, expect, test } from 'vitest';
import { randomStream } from '../../src/linalg/random.js';
import { grid, measured, relativeError, softening } from './samples.js';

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
});

test('units do not matter to the approximate problem', () => {
  const [pascals, pure] = [2e11, 1].map((E) =>
    solveOnManifold(grid(4, 2, 1e-3 * E), { stress: ([e]) => [E * e] }, { steps: 2 }),
  );
  expect(relativeError(pascals.displacements, pure.displacements)).toBeLessThan(1e-10);
  expect(pascals.iterations).toBe(pure.iterations);
});

test('rounding in the multipliers costs no iterations', () => {
  const structure = grid(5, 1, 1e-3);
  const law = { stress: ([e]) => [e + 1e3 * e ** 3] };
  const [a, b] = [solveOnManifold, solveWithLaw].map((solver) => solver(structure, law, { steps: 4 }).iterations);
  expect(a).toBeLessThanOrEqual(b);
});

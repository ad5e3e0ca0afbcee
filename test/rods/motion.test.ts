import { integrate, solve } from 'pistou/fem';
import { movingRod, rod } from 'pistou/physics';
import { expect, test } from 'vitest';
import { expectNear, pinned, plane } from './cases.js';

test('rotary inertia counts in the energy and angular momentum of a spin', () => {
  const velocity = ([x]) => [0, 2 * x];
  const model = movingRod({ ...pinned, rotaryInertia: 0.5, velocity });
  for (const state of [model.problem.start, solve(model.problem, { duration: 0.1, steps: 40 }).state]) {
    const { energy, angularMomentum } = model.balance(state);
    expectNear([energy, angularMomentum[2]], [2 * (1 / 3 + 0.5), 2 * (1 / 3 + 0.5)], 1e-5);
  }
});

test('a free rod follows the closed forms of added mass and drag', () => {
  // Across: (m + mₐ) v̇ = mₐ a∞ with mₐ = 3. Along: V = V∞ − v obeys V̇ = −V², so x = t − ln(1 + t).
  const fluid = { density: 2, diameter: 1, addedMass: 6 / Math.PI, tangentialDrag: 1, velocity: (_, t) => [1, 4 * t] };
  const model = movingRod({ ...pinned, left: 'free', elements: 1, fluid });
  expectNear(model.position(solve(model.problem, { steps: 100 }).state), [2 - Math.LN2, 1.5], 2e-5);
});

test('a plucked rod without outliers keeps no trace of the tip force', () => {
  const description = { ...plane, elements: 4, continuity: 2, mass: 1 };
  const bent = solve(rod({ ...description, loads: [{ at: 40, force: [0, 0.01] }] }).problem).state;
  const model = movingRod({ ...description, removeOutliers: true });
  const from = model.problem.startFrom(bent);
  const shear = integrate(model.problem, from, ({ u }) => 200 * u.ds(3)[1], model.station());
  expect(Math.abs(shear)).toBeLessThan(1e-12);
});

test('motion needs mass, and outlier removal no end moment', () => {
  expect(() => movingRod(plane)).toThrow(/needs a "mass"/);
  expect(() => movingRod({ ...pinned, removeOutliers: true, loads: [{ at: 1, moment: 1 }] })).toThrow(/moment at its/);
});

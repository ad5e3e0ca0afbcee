import { checkJacobian, generalisedAlpha, solve } from 'pistou/fem';
import { movingRod, rod } from 'pistou/physics';
import { expect, test } from 'vitest';
import { expectNear, plane, steel, stiffness, triangle } from './cases.js';

test('the clamped steel rod with unit directors matches an independent program, and then keeps its energy', () => {
  const loads = [{ at: 10, force: [0, 30, 0], history: triangle }];
  const model = movingRod({ ...steel(0.01), left: 'fixed', unitDirectors: true, loads });
  const { state } = solve(model.problem, { duration: 0.5, steps: 100 });
  expect(model.balance(state).energy).toBeCloseTo(39.45571, 5);
  expectNear(model.position(state), [9.096498, 2.262833, 0], 1e-6);
  const later = solve(model.problem, { from: state, duration: 0.25, steps: 50 }).state;
  expect(Math.abs(model.balance(later).energy / 39.45571 - 1)).toBeLessThan(2e-4);
});

const pinned = { from: [0, 0], to: [1, 0], section: stiffness(1e7, 1e3), mass: 1, elements: 4, left: 'pinned' };

test('a stiff pinned rod falls to the vertical as a rigid one', () => {
  const model = movingRod({ ...pinned, gravity: [0, -9.81], removeOutliers: true, scheme: generalisedAlpha(0.5) });
  const { state } = solve(model.problem, { duration: 0.483334, steps: 200 });
  expectNear(model.position(state), [0, -1], 2e-4);
  const { kinetic, potential, angularMomentum } = model.balance(state);
  expectNear([kinetic, potential, angularMomentum[2]], [4.905, -4.905, -Math.sqrt(9.81 / 3)], 1e-3);
  // The pin carries the weight and 3/2 of it again.
  expect(model.reaction(state, 'left').force[1] / 9.81).toBeCloseTo(2.5, 2);
});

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

test('the Jacobian holds in a bent state in space, from rest in still water', () => {
  const fluid = { density: 1000, diameter: 0.01, addedMass: 1, normalDrag: 1.2, tangentialDrag: 0.1 };
  const loads = [
    { at: 10, force: [0, 30, 0], moment: [3, 0, 9], follower: [0, 9, 0] },
    { at: 4, force: [0, 0, 50] },
  ];
  const model = movingRod({ ...steel(0.01), rotaryInertia: 0.1, elements: 5, left: 'clamped', fluid, loads });
  const { state } = solve(model.problem, { duration: 0.5, steps: 25 });
  expect(model.position(state)[1]).toBeGreaterThan(1);
  expect(checkJacobian(model.problem, state).ok).toBe(true);
});

test('a rod released from a static state starts with its strain energy', () => {
  const description = { ...plane, elements: 4, mass: 1 };
  const bent = rod({ ...description, loads: [{ at: 40, force: [0, 0.01] }] });
  const model = movingRod(description);
  const from = model.problem.startFrom(solve(bent.problem).state);
  const { energy, kinetic } = model.balance(solve(model.problem, { from, duration: 50, steps: 50 }).state);
  // P²L³/6EI, less a thousandth for the large deflection
  expect(energy / ((1e-4 * 40 ** 3) / 1200)).toBeCloseTo(1, 2);
  expect(kinetic / energy).toBeGreaterThan(0.9);
});

test('motion needs mass, and outlier removal no end moment', () => {
  expect(() => movingRod(plane)).toThrow(/needs a "mass"/);
  expect(() => movingRod({ ...pinned, removeOutliers: true, loads: [{ at: 1, moment: 1 }] })).toThrow(/moment at its/);
});

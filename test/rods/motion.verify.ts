import { checkJacobian, generalisedAlpha, solve } from 'pistou/fem';
import { movingRod, rod } from 'pistou/physics';
import { expect, test } from 'vitest';
import flying from '../../examples/rods/rod-flying.js';
import swinging from '../../examples/rods/rod-swinging.js';
import { expectNear, pinned, plane, steel, triangle } from './cases.js';
import { reproduces } from '../validation/reproduces.js';

const run = (example, settings) => example.run({ ...example.parameters, ...settings }, { curve() {} });

// The expected states are those of an independent program.
test.each([
  [false, 113.7421, [7.262867, 3.124576, 2.479575], [-0.0784, -30.42887, 39.14428]],
  [true, 113.73222, [7.263133, 3.123157, 2.479782], [-0.07761, -30.42953, 39.14474]],
])('the flying rod, with unit directors %s', (unitDirectors, energy, tip, angularMomentum) => {
  const values = run(flying, { unitDirectors });
  const quantity = `Flying rod, ${unitDirectors ? 'unit directors' : 'cubic C¹'}: energy at 0.5 s`;
  reproduces('gebhardt-rod', quantity, values.energy, energy, { absolute: 1e-5 });
  expectNear(values.angularMomentum, angularMomentum, 1e-5);
  expectNear(values.tip, tip, 1e-6);
  expectNear(values.momentum, [0, 0, 0], 1e-9);
});

test.each([
  [1, 39.45862, [9.096352, 2.262913, 0]],
  [2, 39.4241, [9.099032, 2.261267, 0]],
])('the clamped rod of continuity %d, which then keeps its energy', (continuity, energy, tip) => {
  const loads = [{ at: 10, force: [0, 30, 0], history: triangle }];
  const model = movingRod({ ...steel(0.01), left: 'fixed', continuity, loads });
  const { state } = solve(model.problem, { duration: 0.5, steps: 100 });
  const quantity = `Clamped rod, continuity ${continuity}: energy at 0.5 s`;
  reproduces('nguyen-rod', quantity, model.balance(state).energy, energy, { absolute: 5e-6 });
  expectNear(model.position(state), tip, 1e-6);
  const onStep = (later) => expect(Math.abs(model.balance(later).energy / energy - 1)).toBeLessThan(2e-4);
  solve(model.problem, { from: state, duration: 0.5, steps: 100, onStep });
});

test('the clamped steel rod with unit directors matches an independent program', () => {
  const loads = [{ at: 10, force: [0, 30, 0], history: triangle }];
  const model = movingRod({ ...steel(0.01), left: 'fixed', unitDirectors: true, loads });
  const { state } = solve(model.problem, { duration: 0.5, steps: 100 });
  expect(model.balance(state).energy).toBeCloseTo(39.45571, 5);
  expectNear(model.position(state), [9.096498, 2.262833, 0], 1e-6);
});

test('the swinging rod settles where its weight balances the drag', () => {
  // w sin ψ = q cos²ψ
  const w = 1100 * Math.PI * 0.005 ** 2 * 9.81;
  const q = 0.5 * 1.2 * 1.225 * 0.01 * 12 ** 2;
  const { angle } = run(swinging, { wind: 12, time: 25, steps: 750 });
  const exact = Math.asin((Math.hypot(w, 2 * q) - w) / (2 * q));
  reproduces('nguyen-rod', 'Swinging rod: final angle in a wind', angle, exact, { absolute: 5e-6 });
});

test('a stiff pinned rod falls to the vertical as a rigid one', () => {
  const model = movingRod({ ...pinned, gravity: [0, -9.81], removeOutliers: true, scheme: generalisedAlpha(0.5) });
  const { state } = solve(model.problem, { duration: 0.483334, steps: 200 });
  expectNear(model.position(state), [0, -1], 2e-4);
  const { kinetic, potential, angularMomentum } = model.balance(state);
  expectNear([kinetic, potential, angularMomentum[2]], [4.905, -4.905, -Math.sqrt(9.81 / 3)], 1e-3);
  // The pin carries the weight and 3/2 of it again.
  expect(model.reaction(state, 'left').force[1] / 9.81).toBeCloseTo(2.5, 2);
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

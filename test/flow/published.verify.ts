import { expect, test } from 'vitest';
import cavity from '../../examples/flow/cavity.js';
import cylinderFlow from '../../examples/flow/cylinder-flow.js';
import oldroydCylinder from '../../examples/flow/oldroyd-cylinder.js';
import vortexStreet from '../../examples/flow/vortex-street.js';
import { run } from './run.js';

const within = (found, wanted, tolerance) => expect(Math.abs(found - wanted)).toBeLessThan(tolerance);

test.each([
  [400, [0.555, 0.605], -0.114019, -2.29555],
  [1000, [0.53, 0.565], -0.1189603, -2.07003],
])('the cavity at Re = %s: Hosseini, Möller and Turek, Table 1', (re, probe, psi, omega) => {
  const { streamFunction, vorticity } = run(cavity, { re, probe });
  within(streamFunction, psi, 1e-6);
  within(vorticity, omega, 2e-5);
});

test.each([
  [2, 0, 32, 0.022909, 4.80747],
  [3, 0, 16, 0.022905, 4.81717],
  [3, 1, 32, 0.022777, 4.82954],
])('the regularised cavity at degree %s and continuity %s: their Table 3', (degree, continuity, elements, E, Z) => {
  const { energy, enstrophy } = run(cavity, { regularised: true, degree, continuity, elements });
  within(energy, E, 1e-6);
  within(enstrophy, Z, 5e-5);
});

test('the steady cylinder: Schäfer and Turek, 2D-1', () => {
  const { drag, lift, pressureDrop, unknowns } = run(cylinderFlow);
  expect(unknowns).toBeLessThan(60_000);
  within(drag, 5.57953523384, 3e-3);
  within(lift, 0.010618948146, 2.5e-4);
  within(pressureDrop, 0.11752016697, 5e-5);
});

test.each(
  [130.3626, 126.6252, 123.1912, 120.5912, 118.826, 117.7752, 117.3157, 117.3454, 117.7678].map((K, k) => [
    (k + 1) / 10,
    K,
  ]),
)('the confined cylinder at Wi = %s: Knechtges, Behr and Elgeti (2014), Table 2', async (wi, K) => {
  const { drag, residuals } = await run(oldroydCylinder, { wi });
  within(drag / K, 1, wi < 0.75 ? 5e-4 : 2e-3);
  const near = residuals.findIndex((residual) => residual < 1e-3);
  expect(Math.log(residuals[near + 1]) / Math.log(residuals[near])).toBeGreaterThan(1.6);
});

test('the unsteady cylinder: Schäfer and Turek, 2D-2', () => {
  const { strouhal, dragRange, liftRange } = run(vortexStreet);
  within(strouhal / 0.30189, 1, 0.01);
  [3.1643, 3.2274, -1.0213, 0.9866].forEach((value, k) => within([...dragRange, ...liftRange][k] / value, 1, 0.02));
});

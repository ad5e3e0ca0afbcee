import { expect, test } from 'vitest';
import cavity from '../../examples/flow/cavity.js';
import cylinderFlow from '../../examples/flow/cylinder-flow.js';
import oldroydCylinder from '../../examples/flow/oldroyd-cylinder.js';
import vortexStreet from '../../examples/flow/vortex-street.js';
import { reproduces } from '../validation/reproduces.js';
import { run } from './run.js';

const within = (found, wanted, tolerance) => expect(Math.abs(found - wanted)).toBeLessThan(tolerance);

test('the cavity: Hosseini, Möller and Turek, Table 1', () => {
  const slow = run(cavity, { re: 400, probe: [0.555, 0.605] });
  within(slow.streamFunction, -0.114019, 1e-6);
  within(slow.vorticity, -2.29555, 2e-5);
  const smooth = run(cavity, { re: 100, probe: [0.615, 0.735], degree: 6, continuity: 4 });
  expect(smooth.unknowns).toBe(10891);
  within(smooth.streamFunction, -0.103516, 1e-6);
  within(smooth.vorticity, -3.15382, 2e-5);
  const { streamFunction, vorticity } = run(cavity);
  reproduces('hosseini', 'Cavity at Re = 1000: stream function', streamFunction, -0.1189603, { absolute: 1e-6 });
  reproduces('hosseini', 'Cavity at Re = 1000: vorticity', vorticity, -2.07003, { absolute: 2e-5 });
});

test('the regularised cavity: their Table 3', () => {
  const cubic = (continuity, elements) => run(cavity, { regularised: true, degree: 3, continuity, elements });
  for (const [{ energy, enstrophy }, E, Z] of [
    [run(cavity, { regularised: true }), 0.022909, 4.80747],
    [cubic(0, 16), 0.022905, 4.81717],
  ]) {
    within(energy, E, 1e-6);
    within(enstrophy, Z, 5e-5);
  }
  const { energy, enstrophy } = cubic(1, 32);
  reproduces('hosseini', 'Regularised cavity, 3/2 C¹ splines: energy', energy, 0.022777, { absolute: 1e-6 });
  reproduces('hosseini', 'Regularised cavity, 3/2 C¹ splines: enstrophy', enstrophy, 4.82954, { absolute: 5e-5 });
});

test('the steady cylinder: Schäfer and Turek, 2D-1', () => {
  const { drag, lift, pressureDrop, unknowns } = run(cylinderFlow);
  expect(unknowns).toBeLessThan(60_000);
  reproduces('hosseini', 'Cylinder at Re = 20: drag coefficient', drag, 5.57953523384, { absolute: 3e-3 });
  reproduces('hosseini', 'Cylinder at Re = 20: lift coefficient', lift, 0.010618948146, { absolute: 2.5e-4 });
  reproduces('hosseini', 'Cylinder at Re = 20: pressure drop', pressureDrop, 0.11752016697, { absolute: 5e-5 });
});

test('the confined cylinder: Knechtges, Behr and Elgeti (2014), Table 2', async () => {
  const published = [130.3626, 126.6252, 123.1912, 120.5912, 118.826, 117.7752, 117.3157, 117.3454, 117.7678];
  let drags;
  const curve = ({ series }) => {
    drags = series[0].y;
  };
  const { residuals } = await run(oldroydCylinder, { wi: 0.9, step: 0.1 }, { curve });
  expect(drags).toHaveLength(9);
  published.forEach((K, k) => {
    const wi = (k + 1) / 10;
    const relative = k < 7 ? 5e-4 : 2e-3;
    if (k % 2) within(drags[k] / K, 1, relative);
    else reproduces('zwicke', `Confined cylinder, Oldroyd-B at Wi = ${wi}: drag`, drags[k], K, { relative });
  });
  for (let k = 2; k < residuals.length; k++) expect(residuals[k]).toBeLessThan(10 * residuals[k - 1] ** 2 + 1e-12);
  const near = residuals.findIndex((residual) => residual < 1e-3);
  const order = Math.log(residuals[near + 1]) / Math.log(residuals[near]);
  reproduces('zwicke', 'Confined cylinder at Wi = 0.9: order of Newton’s method', order, 1.6, 'at least');
});

test.each(['giesekus', 'phan-thien-tanner', 'fene-p'])('%s thins in shear, and has less drag', async (law) => {
  const { drag } = await run(oldroydCylinder, { law, n: 5 });
  // Between Oldroyd-B and the solvent alone
  expect(drag).toBeLessThan(118.826);
  expect(drag).toBeGreaterThan(0.59 * 132.36);
});

test('the unsteady cylinder: Schäfer and Turek, 2D-2', () => {
  const { strouhal, dragRange, liftRange } = run(vortexStreet);
  reproduces('hosseini', 'Cylinder at Re = 100: Strouhal number', strouhal, 0.30189, { relative: 0.01 });
  [3.1643, 3.2274, -1.0213, 0.9866].forEach((value, k) => within([...dragRange, ...liftRange][k] / value, 1, 0.02));
});

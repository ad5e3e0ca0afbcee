import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folderWith, pistou } from '../cli.js';
import { hasSharedData, sharedData } from '../requires.js';
import { error } from './bodies.js';
import { layers, runSolid } from './run.js';

test('twisted-block with n = 20 agrees with DOLFINx 0.5.2', () => {
  const { values } = pistou(['run', 'twisted-block', '--set', 'n=20', '--json']).json;
  expect(values.unknowns).toBe(27783);
  expect(error(values.strainEnergy, 0.0744488462789)).toBeLessThan(1e-8);
  expect(error(values.torque, 0.150311880659)).toBeLessThan(1e-8);
  expect(values.iterations).toBeLessThanOrEqual(20);
});

test.each([{}, { law: 'gent', mixed: true }])('the default arm bends far, and writes its curve: %o', (settings) => {
  const cwd = folderWith();
  const { values } = runSolid(settings, cwd, '--out', '.').json;
  // Its tip is 18 wide, and an arc of 0.13 radians at the radius (24/0.13) exp(−0.78).
  expect(error(values.reaction[1], -0.03 * 18 * 24 * Math.exp(-0.78))).toBeLessThan(1e-6);
  expect(values.maxDisplacement).toBeGreaterThan(50);
  expect(readdirSync(cwd)).toEqual(expect.arrayContaining(['report.html', 'load-against-displacement.csv']));
});

test('a fitted law is solved with, by arc length', () => {
  const rows = [1.1, 1.3, 1.6, 2].map((stretch) => `${stretch},${0.8 * (stretch - stretch ** -2)}`);
  const cwd = folderWith({ 'a.inp': layers, 'test.csv': ['stretch,stress', ...rows].join('\n') });
  pistou(['fit', '--energy', 'c*(I1-3)', '--uniaxial', 'test.csv', '--out', '.'], cwd);
  const law = readdirSync(cwd).find((name) => name.endsWith('.json'));
  const job = { mesh: 'a.inp', law, kappa: 1e6, kinematics: 'plane-stress', symmetry: 'xmin,ymin', 'xmax.ux': 1 };
  expect(error(runSolid({ ...job, arcLength: true }, cwd).json.values.reaction[0], -0.8 * 1.75)).toBeLessThan(1e-4);
});

test.skipIf(!hasSharedData)("a spline file of a ring gives Lamé's displacement", () => {
  const job = { law: 'linear-elastic', E: 1000, symmetry: 'bottom,top', loaded: 'left', pressure: 1, degree: 3 };
  const { values } = runSolid({ mesh: sharedData('geopdes/geo_ring.txt'), ...job }).json;
  expect(error(values.maxDisplacement, (1.3 * 4.4) / 3000)).toBeLessThan(1e-5);
});

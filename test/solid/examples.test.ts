import { join } from 'node:path';
import { expect, test } from 'vitest';
import heat from '../../examples/heat/heat.js';
import solid from '../../src/cli/solid/study.js';
import twistedBlock from '../../examples/solids/twisted-block.js';
import { Recorder } from '../../src/cli/recorder.js';
import { settle } from '../../src/cli/settings.js';
import { watch } from '../watching.js';
import { folderWith } from '../cli.js';
import { bisect, error, expectQuadratic } from './bodies.js';
import { layers } from './run.js';

/** As the command does, in this process. */
async function run(study, settings) {
  const texts = Object.fromEntries(Object.entries(settings).map(([name, value]) => [name, `${value}`]));
  const { parameters, extra } = settle(study, texts);
  return study.run(parameters, new Recorder('test', extra));
}
const onLayers = (settings) => run(solid, { mesh: join(folderWith({ 'a.inp': layers }), 'a.inp'), ...settings });

test.each([
  [8, 1, 0.0758442157675, 0.152901253601],
  [4, 2, 0.0747624378122, 0.150865173938],
])('twisted-block with n = %i and degree %i agrees with DOLFINx 0.5.2', async (n, degree, energy, torque) => {
  const steps = [];
  watch({ step: ({ residuals }) => steps.push(residuals) });
  const values = await run(twistedBlock, { n, degree });
  expect(values.unknowns).toBe(2187);
  expect(error(values.strainEnergy, energy)).toBeLessThan(1e-8);
  expect(error(values.torque, torque)).toBeLessThan(1e-8);
  expect(steps).toHaveLength(4);
  steps.forEach(expectQuadratic);
});

test("heat follows Kirchhoff's transform", async () => {
  const potential = (T) => T + 0.5e-3 * (T - 293.15) ** 2;
  const radiated = (T) => 0.5 * 5.670374419e-11 * (T ** 4 - 300 ** 4);
  const surface = bisect((T) => radiated(T) - (2 * (potential(1000) - potential(T))) / 300, 300, 1000);
  const values = await run(heat, { temperature: 1000, emissivity: 0.5, k: 2 });
  expect(error(values.surfaceTemperature, surface)).toBeLessThan(1e-8);
  expect(error(values.heatFlow, 100 * radiated(surface))).toBeLessThan(1e-8);
});

test('a formula for one group, pressed by a moving plane', async () => {
  const laws = { 'all.energy': 'c*(I1-3) + k/2*(J-1)^2', 'all.c': 0.5, 'all.k': 3 };
  const job = { symmetry: 'xmin,xmax,ymin', contact: 'ymax', plane: '0,1,0,-1', travel: '0,-0.1', steps: 1 };
  const values = await onLayers({ ...job, ...laws });
  // Between walls the stretch along y is J, and the force is −dW/dJ.
  const J = 0.9 + values.penetration;
  expect(values.penetration).toBeLessThan(0.005);
  expect(error(values.reaction[1], 3 * (1 - J) - (2 / 3) * (J * J - 1) * J ** (-5 / 3))).toBeLessThan(1e-9);
});

const pulled = { fixed: 'xmin', loaded: 'xmax', traction: '0.1,0' };

test.each([
  [{ ...pulled, fixed: 'base' }, /Unknown group "base". Known: low, high; and by position: all, xmin/],
  [{ ...pulled, law: 'rubber' }, /Unknown law "rubber". Known: .*gent/],
  [{ ...pulled, tracton: 1 }, /Unknown parameter "tracton". Known: mu, lambda.*traction/],
  [{ ...pulled, 'xmax.uw': 1 }, /It takes: ux, uy, uz/],
  [{ ...pulled, 'xmax.ux': '1,5' }, /one number/],
  [{ ...pulled, 'low.law': 'gent' }, /No law is given for element 2/],
  [{ ...pulled, traction: '0,0,1' }, /3 with the last zero/],
  [{ ...pulled, degree: 3 }, /1 or 2/],
  [{ fixed: 'xmin', loaded: 'xmax' }, /needs a load/],
  [{ fixed: 'xmin', traction: '1,0' }, /--set loaded=GROUP/],
  [{ ...pulled, fixed: '', symmetry: 'xmin' }, /singular.*field "u", component 1, at node \d/],
])('solid says what is wrong: %#', (settings, message) => expect(onLayers(settings)).rejects.toThrow(message));

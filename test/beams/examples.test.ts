import { expect, test } from 'vitest';
import bend45 from '../../examples/beams/beam-bend45.js';
import rollup from '../../examples/beams/beam-rollup.js';
import sizing from '../../examples/beams/beam-sizing.js';
import type { Host, Study } from '../../src/fem.js';
import { distance } from './structures.js';
import { reproduces } from '../validation/reproduces.js';

const host = { show: (make: () => unknown) => void make(), curve() {}, table() {} } as unknown as Host;
const run = async (example: Study, changes = {}) =>
  (await example.run({ ...example.parameters, ...changes }, host)) as Record<string, number[]>;

test('a half circle', async () => {
  const { tip } = await run(rollup);
  const error = distance(tip, [0, 0, 20 / Math.PI]) / (20 / Math.PI);
  reproduces('marino', 'Half circle, degree 6, 40 points: relative error of the tip', error, 1e-7, 'at most');
});

test('too few points are refused by that name', () =>
  expect(run(rollup, { points: 6 })).rejects.toThrow(/points must be a whole number above the degree, 6/));

test('the 45° bend', async () => {
  const { tipDisplacement } = await run(bend45);
  const miss = distance(tipDisplacement, [-23.561, -13.605, 53.475]);
  reproduces('weeger', '45° bend: distance from (−23.561, −13.605, 53.475)', miss, 5e-3, 'at most');
});

test("Weeger's Table 1", async () => {
  const { initialObjective, gradientE, gradientR } = await run(sizing, { iterations: 1 });
  reproduces('weeger', 'Cantilever: objective at the start', initialObjective, 0.759433, { absolute: 5e-7 });
  const table = [-1.206e-8, -8.156e-9, -2.421e-9, 1.762e-10, 3.729e-10, -241.2, -163.0, -48.35, 3.564, 7.464];
  const slopes = [...gradientE, ...gradientR];
  const worst = Math.max(...table.map((slope, k) => Math.abs(slopes[k] / slope - 1)));
  reproduces('weeger', 'Table 1: largest relative error of the ten sizing gradients', worst, 1e-3, 'at most');
});

import { expect, test } from 'vitest';
import bend45 from '../../examples/beams/beam-bend45.js';
import rollup from '../../examples/beams/beam-rollup.js';
import sizing from '../../examples/beams/beam-sizing.js';
import type { Host, Study } from '../../src/fem.js';
import { distance } from './structures.js';

const host = { show: (make: () => unknown) => void make(), curve() {}, table() {} } as unknown as Host;
const run = async (example: Study, changes = {}) =>
  (await example.run({ ...example.parameters, ...changes }, host)) as Record<string, number[]>;

test('a half circle', async () => {
  const { tip } = await run(rollup);
  expect(distance(tip, [0, 0, 20 / Math.PI]) / (20 / Math.PI)).toBeLessThan(1e-7);
});

test('the 45° bend', async () => {
  const { tipDisplacement } = await run(bend45);
  expect(distance(tipDisplacement, [-23.561, -13.605, 53.475])).toBeLessThan(5e-3);
});

test("Weeger's Table 1", async () => {
  const { initialObjective, gradientE, gradientR } = await run(sizing, { iterations: 1 });
  expect(initialObjective).toBeCloseTo(0.759433, 6);
  const table = [-1.206e-8, -8.156e-9, -2.421e-9, 1.762e-10, 3.729e-10, -241.2, -163.0, -48.35, 3.564, 7.464];
  [...gradientE, ...gradientR].forEach((slope, k) => expect(Math.abs(slope / table[k] - 1)).toBeLessThan(1e-3));
});

import { expect, test } from 'vitest';
import example from '../../examples/data-driven/data-driven-arc.js';
import { largestError, quietHost } from './samples.js';

test('the arc matches Tables 1 and 2 of Gebhardt et al., and the ordinary solve', async () => {
  const host = quietHost();
  const values = await example.run(example.parameters, host);
  const table1 = [
    [0.30620367, 0.33041647, 0.21515428],
    [0.00761487, -0.00761485, 0.99994201],
    [0.707069, -0.70706899, -0.01076909],
    [0.70711, 0.70711, 0],
  ];
  expect(largestError([values.node11, ...values.directors11], table1)).toBeLessThan(1e-5);
  expect(
    largestError(values.stress8, [37.77420295, 26.02002347, -2.99062982, 4.17220925, -5.82338675, 1.49874166]),
  ).toBeLessThan(5e-4);
  expect(values.distanceToLaw).toBeLessThan(1e-8);
  expect(Math.abs(values.iterations - 5)).toBeLessThanOrEqual(1);
  expect(host.views[0].frame.fields.displacement.values[32]).toBeCloseTo(0.21515428, 5);
  expect(host.views[0].frame.fields.stress.components).toBe(6);
});

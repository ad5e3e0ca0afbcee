import { expect, test } from 'vitest';
import example from '../../examples/data-driven/data-driven-arc.js';
import { largestError, quietHost } from './samples.js';
import { reproduces } from '../validation/reproduces.js';

test('the arc matches Tables 1 and 2 of Gebhardt et al., and the ordinary solve', async () => {
  const host = quietHost();
  const values = await example.run(example.parameters, host);
  const table1 = [
    [0.30620367, 0.33041647, 0.21515428],
    [0.00761487, -0.00761485, 0.99994201],
    [0.707069, -0.70706899, -0.01076909],
    [0.70711, 0.70711, 0],
  ];
  const miss = largestError([values.node11, ...values.directors11], table1);
  reproduces('gebhardt-data', 'Arc: largest difference from Table 1', miss, 1e-5, 'at most');
  const table2 = [37.77420295, 26.02002347, -2.99062982, 4.17220925, -5.82338675, 1.49874166];
  reproduces(
    'gebhardt-data',
    'Arc: largest difference from Table 2',
    largestError(values.stress8, table2),
    5e-4,
    'at most',
  );
  expect(values.distanceToLaw).toBeLessThan(1e-8);
  reproduces('gebhardt-data', 'Arc, linear law: iterations', values.iterations, 5, { absolute: 1 });
  expect(host.views[0].frame.fields.displacement.values[32]).toBeCloseTo(0.21515428, 5);
  expect(host.views[0].frame.fields.stress.components).toBe(6);
});

import { expect, test } from 'vitest';
import example from '../../examples/data-driven/data-driven-arc.js';
import { quietHost } from './samples.js';

// The counts are those of Gebhardt et al., §5.2 and §5.3. Their positions are only in figures, so these come from a
// separate program for the square system of compatibility, equilibrium, constraints and law.
test.each([
  ['cubic', 6, [0.30143781, 0.33518196, 0.19550771], 37.756036],
  ['quadratic', 7, [0.3059075, 0.31935049, 0.23268711], 47.924847],
  ['inverse-cubic', 5, undefined, undefined],
  ['inverse-quadratic', 6, [0.30030618, 0.34541145, 0.17934045], 26.486682],
])('the arc with the %s law', async (law, count, node, stress) => {
  const { node11, stress8, iterations, distanceToLaw } = await example.run({ ...example.parameters, law }, quietHost());
  expect(Math.abs(iterations - count)).toBeLessThanOrEqual(1);
  expect(distanceToLaw).toBeLessThan(1e-8);
  expect(Math.abs(node11[0] + node11[1] - 2 / Math.PI) < 1e-9).toBe(law.endsWith('cubic'));
  node?.forEach((x, i) => expect(node11[i]).toBeCloseTo(x, 7));
  if (stress) expect(stress8[0]).toBeCloseTo(stress, 5);
});

import { fitManifold, solveOnManifold } from 'pistou/physics';
import { expect, test } from 'vitest';
import { arc } from '../../examples/data-driven/_arc.js';
import example from '../../examples/data-driven/data-driven-arc.js';
import { quietHost } from './samples.js';
import { reproduces } from '../validation/reproduces.js';

// The counts are those of Gebhardt et al., §5.2 and §5.3. Their positions are only in figures, so these come from a
// separate program for the square system of compatibility, equilibrium, constraints and law.
test.each([
  ['cubic', 6, [0.30143781, 0.33518196, 0.19550771], 37.756036],
  ['quadratic', 7, [0.3059075, 0.31935049, 0.23268711], 47.924847],
  ['inverse-cubic', 5, undefined, undefined],
  ['inverse-quadratic', 6, [0.30030618, 0.34541145, 0.17934045], 26.486682],
])('the arc with the %s law', async (law, count, node, stress) => {
  const { node11, stress8, iterations, distanceToLaw } = await example.run({ ...example.parameters, law }, quietHost());
  reproduces('gebhardt-data', `Arc, ${law} law: iterations`, iterations, count, { absolute: 1 });
  expect(distanceToLaw).toBeLessThan(1e-8);
  expect(Math.abs(node11[0] + node11[1] - 2 / Math.PI) < 1e-9).toBe(law.endsWith('cubic'));
  node?.forEach((x, i) => expect(node11[i]).toBeCloseTo(x, 7));
  if (stress) expect(stress8[0]).toBeCloseTo(stress, 5);
});

test("a fit recovers the arc's implicit law, and so its solution", () => {
  const a = [75, 75, 100, 100, 100, 200];
  const stress = Array.from({ length: 30 }, (_, k) => a.map((_, i) => 65 * Math.sin(k + i)));
  const strain = stress.map((row) => row.map((s, i) => (s + (0.015 * s * s) / 2) / a[i]));
  const g = (e, s, { a, b }) => s.map((si, i) => e[i] - (si + (b * si * si) / 2) / a[i]);
  const { manifold, parameters } = fitManifold({ strain, stress }, g, { a: a.map(() => 50), b: 0 });
  expect(parameters.b).toBeCloseTo(0.015, 10);
  expect(solveOnManifold(arc, manifold).positions[10][2]).toBeCloseTo(0.17934045, 7);
});

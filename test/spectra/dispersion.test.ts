import { dot } from 'pistou';
import { integrate, lagrange, modes, problem, rectangleMesh } from 'pistou/fem';
import { dispersionRule, rectangle, segment, splineDomain, splines, twoPointRegion } from 'pistou/splines';
import { expect, test } from 'vitest';
import example from '../../examples/spectra/dispersion.js';
import { reproduces } from '../validation/reproduces.js';

const errorOf = (settings) => example.run({ ...example.parameters, ...settings }, {}).eigenvalueError;
const expectMatch = (error, expected) =>
  expect(Math.abs(error - expected), `${error} against ${expected}`).toBeLessThan(Math.max(1e-3 * expected, 1e-13));

// From an independent program: modes 1 and 4 on 8, 16, 32 and 64 elements.
const gauss = [3.412784e-5, 1.321184e-2, 2.081448e-6, 5.999155e-4, 1.292896e-7, 3.412784e-5, 8.068102e-9, 2.081448e-6];
const optimal = [6.701737e-7, 2.766354e-3, 1.043489e-8, 4.339429e-5, 1.629e-10, 6.701737e-7, 2.5e-12, 1.043489e-8];

test.each([
  ['gauss', gauss, 4],
  ['optimal', optimal, 6],
  ['blend', optimal, 6],
  ['two-point', optimal, 6],
])('the rule %s has its errors and its order', (rule, expected, order) => {
  const errors = [8, 16, 32, 64].flatMap((elements) => [1, 4].map((mode) => errorOf({ rule, elements, mode })));
  errors.forEach((error, k) => expectMatch(error, expected[k]));
  reproduces('deng', `Rule ${rule}, 16 elements: error of λ₁`, errors[2], expected[2], { relative: 1e-3 });
  reproduces('deng', `Rule ${rule}: order`, Math.log2(errors[5] / errors[7]), order, { absolute: 0.05 });
});

test('on a stretched mesh the end-point rule still gains, and the two-point rule is refused', () => {
  const stretched = { elements: 32, stretch: 1.07, mode: 4 };
  expectMatch(errorOf({ ...stretched, rule: 'gauss' }), 3.12285e-4);
  expectMatch(errorOf(stretched), 3.71344e-5);
  expect(() => errorOf({ ...stretched, rule: 'two-point' })).toThrow(/equal cells.*patch 0/);
});

test.each(['end-point', 'start-point', 'gauss3-gauss2', 'gauss3-lobatto3', 'gauss2-lobatto3'])(
  '%s is exact for cubics, and overshoots x⁴ by 1/180',
  (name) => {
    const { points, weights } = dispersionRule(name)('line');
    for (let k = 0; k <= 4; k++)
      expect(
        dot(
          weights,
          points.map(([x]) => x ** k),
        ),
      ).toBeCloseTo(1 / (k + 1) + (k === 4 ? 1 / 180 : 0), 14);
  },
);

test('on a square the eigenvalues are sums of those on a line', () => {
  const space = splines(splineDomain(rectangle(), { elements: [8, 16] }), { degree: 2 });
  for (const place of [{ rule: dispersionRule() }, { on: twoPointRegion(space) }]) {
    const membrane = problem({
      fields: { u: { space } },
      terms: [{ ...place, energy: ({ u }) => 0.5 * dot(u.grad, u.grad) }],
      prescribed: [{ field: 'u', on: 'boundary' }],
    });
    const mass = [{ ...place, energy: ({ u }) => 0.5 * u.value ** 2 }];
    const [lowest] = modes(membrane, membrane.start, { mass, count: 1 }).eigenvalues;
    expectMatch(lowest / Math.PI ** 2 - 2, optimal[0] + optimal[2]);
  }
});

test('the rules refuse what they are not for', () => {
  const line = splineDomain(segment([0], [1]), { elements: 4 });
  expect(() => twoPointRegion(splines(line, { degree: 3 }))).toThrow(/degree 2/);
  expect(() => twoPointRegion(splines(line, { degree: 2, continuity: 0 }))).toThrow(/continuity 1/);
  const triangles = problem({
    fields: { u: { space: lagrange(rectangleMesh({ divisions: 1, cell: 'tri' })) } },
    terms: [],
  });
  expect(() => integrate(triangles, triangles.start, () => 1, { rule: dispersionRule() })).toThrow(/tensor-product/);
});

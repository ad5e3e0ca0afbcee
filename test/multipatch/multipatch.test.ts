import { dot } from 'pistou';
import { interpolate, lagrange, problem, rectangleMesh } from 'pistou/fem';
import { biharmonic, smoothCollocation, weakCoupling } from 'pistou/physics';
import { approximateC1, disc, exactC2, mixedDegree, refine, splineDomain, splines, withBoundary } from 'pistou/splines';
import { describe, expect, test } from 'vitest';
import { curvedStar, lShape, quadrilateral, stars } from '../../examples/multipatch/_domains.js';
import { arbitrary, hanging, jumps, squares, turned } from './cases.js';

const domainOf = (shapes, elements = 3, rest = {}) => splineDomain(shapes, { elements, ...rest });
const spaces = {
  approximateC1: (domain) => approximateC1(domain, { degree: 3 }),
  exactC2: (domain) => exactC2(domain, { degree: 5 }),
  mixedDegree: (domain) => mixedDegree(domain, { smoothness: 2 }),
};

test('the dimensions are the papers’', () => {
  // P (N − 4)² + E (2N − 11) + 6V with N = 7
  expect(spaces.approximateC1(domainOf(curvedStar(), 4)).dimension).toBe(3 * 9 + 9 * 3 + 6 * 7);
  expect([1, 2, 4].map((n) => spaces.exactC2(domainOf(stars[3], n)).dimension)).toEqual([52, 145, 493]);
  expect(spaces.mixedDegree(domainOf(lShape, 8)).dimension).toBe(256);
});

describe.each(Object.entries(spaces))('%s', (_, build) => {
  test('is smooth on bilinear patches of any orientation, and no smoother', () => {
    const space = build(domainOf(stars[3].map((shape, k) => turned(shape, [3, 4, 6][k]))));
    const found = jumps(arbitrary(space), 3);
    expect(Math.max(...found.slice(0, space.smoothness + 1))).toBeLessThan(1e-11);
    expect(found[space.smoothness + 1]).toBeGreaterThan(1e-2);
  });

  test.each([
    ['a gap', domainOf(squares([1e-5, 0])), /right side of patch 0 is 0.000010 away from the left side of patch 1/],
    ['a wide gap', domainOf(squares([0.01, 0])), /no chain of shared sides leads from patch 0 to patch 1/],
    ['an overlap', domainOf(squares([-0.1, 0])), /right side of patch 0 lies within patch 1/],
    ['a hanging node', domainOf(hanging()), /right side of patch 0 touches the left side of patch 2.*hanging/],
    ['unlike elements', domainOf(squares(), (k) => 3 + k), /differ along the right side of patch 0 and the left/],
    [
      'a dart',
      domainOf(quadrilateral([0, 0], [1, 0], [0.3, 0.3], [0, 1])),
      /patch 0 is singular or folded at \(0.3, 0.3\)/,
    ],
    ['flat corners', domainOf(disc()), /singular or folded/],
    ['a kink', domainOf(refine(squares()[0], { elements: 2 })), /patch 0 or a neighbour has 0 at its ξ = 0.5/],
    ['a surface in space', domainOf(squares(), 3, { dimension: 3 }), /in a plane/],
    ['a loose domain', domainOf(squares(), 3, { glue: false }), /glue: false/],
  ])('refuses %s', (_, domain, message) => expect(() => build(domain)).toThrow(message));
});

test('what a space does not admit is refused', () => {
  const curved = domainOf(curvedStar());
  const flat = domainOf(squares());
  expect(() => spaces.exactC2(curved)).toThrow(/patch 0 is not bilinear to order 2 along .* side of patch 0/);
  expect(() => spaces.mixedDegree(curved)).toThrow(/not bilinear/);
  expect(() => approximateC1(flat, { degree: 2 })).toThrow(/from 3/);
  expect(() => exactC2(flat, { degree: 4 })).toThrow(/from 5/);
  expect(() => exactC2(flat, { degree: 5, level: 1 })).toThrow(/level/);
  expect(() => mixedDegree(flat, { smoothness: 3 })).toThrow(/2 or 4/);
  expect(() => mixedDegree(flat, { smoothness: 4 })).toThrow(/5 elements/);
  expect(() => spaces.approximateC1(domainOf(squares(), 2))).toThrow(/3 elements .* patch 0 has 2/);
  const almost = [squares()[0], quadrilateral([1, 0], [2, 1e-10], [2, 1], [1, 1])];
  expect(() => spaces.exactC2(domainOf(almost))).toThrow(/in doubt at the right side of patch 0/);
});

test('boundary data and conditions are checked', () => {
  const domain = domainOf(squares());
  const space = spaces.mixedDegree(domain);
  const on = 'boundary';
  expect(() => space.trace(on)).toThrow(/withBoundary/);
  expect(() => withBoundary(space, [{ on, slope: 0 }])).toThrow(/a value and a slope/);
  expect(() => withBoundary(space, [{ on, value: 0, moment: 0 }])).toThrow(/moment/);
  expect(() => withBoundary(space, [{ on, value: () => NaN }])).toThrow(/finite/);
  expect(() => withBoundary(space, [{ on: 'patch0', value: 0 }])).toThrow(/need sides/);
  const clamp = { value: 0, slope: 0 };
  expect(() => biharmonic({ space, boundary: [{ on, value: 0 }] })).toThrow(/a slope or a laplacian/);
  expect(() => biharmonic({ space, boundary: [{ on: 'left', ...clamp }] })).toThrow(/bottom side of patch 0 has none/);
  expect(() => biharmonic({ space, boundary: [on, 'top'].map((on) => ({ on, ...clamp })) })).toThrow(/Both/);
  const broken = splines(domain, { degree: 3, glue: false });
  expect(() => biharmonic({ space: broken, boundary: [{ on, ...clamp }] })).toThrow(/glued at the right side/);
  const equation = (u) => u.value;
  expect(() => smoothCollocation({ space, equation, boundary: [{ on, ...clamp }] })).toThrow(/slope/);
  expect(() => smoothCollocation({ space: broken, equation, boundary: [] })).toThrow(/mixedDegree/);
});

test('constants have the coefficient 1 in the functions of the patches', () => {
  const space = spaces.mixedDegree(domainOf(stars[3]));
  // 6 × 6 B-splines a patch, less the rows on its two interfaces
  for (const c of interpolate(space, 1, () => 1).subarray(0, 3 * 25)) expect(c).toBeCloseTo(1, 10);
});

const looseSpace = (shapes, rest = {}) =>
  splines(splineDomain(shapes, { glue: false, elements: (k) => 5 - k, ...rest }), { degree: (k) => 2 + (k % 2) });
const conduction = { energy: ({ u }) => 0.5 * dot(u.grad, u.grad) };
const heat = (space, terms = [conduction]) =>
  problem({ fields: { u: { space } }, terms, prescribed: [{ field: 'u', on: 'left' }] });

test('the stabilisation is twice the bound of the inverse inequality', () => {
  // For polynomials of degree p on an element of length h, u′(0)² ≤ p² / h ∫ u′² is sharp.
  const { stiffness } = weakCoupling(heat(looseSpace(squares(), { elements: 1 })));
  expect(stiffness).toBeCloseTo(2 * (2 ** 2 / 4 + 3 ** 2 / 4), 6);
});

test('what cannot be coupled is refused', () => {
  const loose = heat(looseSpace(squares()));
  expect(() => weakCoupling(loose, { method: 'mortar' })).toThrow(/mortar/);
  expect(() => weakCoupling(loose, { beta: 1 })).toThrow(/beta/);
  expect(() => weakCoupling(loose, { method: 'penalty' })).toThrow(/needs a "stiffness"/);
  expect(() => weakCoupling(loose, { method: 'lagrange', stiffness: 1 })).toThrow(/augmented/);
  expect(() => weakCoupling(loose, { stiffness: -1 })).toThrow(/positive/);
  expect(() => weakCoupling(loose, { weight: 2 })).toThrow(/from 0 to 1/);
  expect(() => weakCoupling(heat(lagrange(rectangleMesh({ divisions: 1 }))))).toThrow(/splines/);
  expect(() => weakCoupling(heat(splines(splineDomain(squares()), { degree: 2 })))).toThrow(/nothing to couple/);
  expect(() => weakCoupling(heat(looseSpace(squares([1e-5, 0]))))).toThrow(/right side of patch 0 is 0.000010 away/);
  expect(() => weakCoupling(heat(looseSpace(squares([0.01, 0]))))).toThrow(/from patch 0 to patch 1/);
  expect(() => weakCoupling(heat(looseSpace(squares([-0.1, 0]))))).toThrow(/lies within patch 1/);
  const coarse = heat(splines(splineDomain(squares(), { glue: false }), { degree: 2 }));
  expect(() => weakCoupling(coarse, { method: 'lagrange' })).toThrow(/need more elements/);
  const curvature = { energy: ({ u }) => u.hess[0][0] ** 2 };
  expect(() => weakCoupling(heat(looseSpace(squares()), [conduction, curvature]))).toThrow(/value and the gradient/);
  expect(() => weakCoupling(heat(looseSpace(squares()), [{ ...conduction, state: 0 }]))).toThrow(/point variables/);
});

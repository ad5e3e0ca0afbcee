import { probe, solve } from 'pistou/fem';
import { biharmonic } from 'pistou/physics';
import { annulus, approximateC1, patch, readSplines, refine, splineDomain, splines } from 'pistou/splines';
import { describe, expect, test } from 'vitest';
import { curvedStar } from '../../examples/multipatch/_domains.js';
import example from '../../examples/multipatch/smooth-biharmonic.js';
import { hasSharedData, sharedData } from '../requires.js';
import { reproduces } from '../validation/reproduces.js';
import { arbitrary, grid, jumps, order, run, turned } from './cases.js';

const file = (name) => sharedData(`gismo/smooth/${name}.xml`);

describe.skipIf(!hasSharedData)('the paper’s geometries', () => {
  test.each([
    [3, 5420, [6.67878e-5, 2.05893e-3, 7.34844e-1]],
    [4, 5755, [3.19555e-6, 1.20678e-4, 4.11154e-2]],
    [5, 6100, [1.69152e-7, 8.25093e-6, 2.7654e-3]],
  ])('Table 1 at degree %i', (degree, count, table) => {
    const { unknowns, l2Error, h1Error, h2Error } = run(example, { geometry: file('5p_tunnel'), degree });
    expect(unknowns).toBe(count);
    [l2Error, h1Error].forEach((error, k) => expect(Math.abs(error / table[k] - 1)).toBeLessThan(0.15));
    reproduces('weinmueller', `Car part, H² error at degree ${degree}`, h2Error, table[2], { relative: 0.15 });
  });

  describe.each([
    ['6p_square_linear', 'Bilinear square', true],
    ['6p_square_cubic', 'Bicubic square', true],
    ['15p_turtle', 'Turtle', false],
  ])('%s', (name, title, clamped) => {
    test.each([
      ['approximate-c1', 3],
      ['approximate-c1', 4],
      ['approximate-c1', 5],
      ['nitsche', 3],
      ['nitsche', 4],
    ])('%s converges with order p − 1 at degree %i', (coupling, degree) => {
      const found = order(
        ...[8, 16].map(
          (elements) => run(example, { geometry: file(name), coupling, degree, elements, clamped }).h2Error,
        ),
      );
      expect(found).toBeGreaterThan(degree - 1.1);
      if (degree === 5) reproduces('weinmueller', `${title}, H² order at degree 5`, found, 4, 'at least');
    });
  });

  test('the bilinear square is exactly C¹', () => {
    const space = approximateC1(splineDomain(readSplines(file('6p_square_linear')), { elements: 5 }), { degree: 3 });
    expect(Math.max(...jumps(arbitrary(space), 1))).toBeLessThan(1e-12);
  });
});

test.each([3, 4])('on curved patches the jump of the gradient falls as hᵖ, at degree %i', (degree) => {
  const shapes = curvedStar().map((shape, k) => turned(shape, [5, 2, 0][k]));
  const [coarse, fine] = [8, 16].map((elements) =>
    jumps(arbitrary(approximateC1(splineDomain(shapes, { elements }), { degree })), 1),
  );
  expect(fine[0]).toBeLessThan(1e-13);
  expect(order(coarse[1], fine[1])).toBeGreaterThan(degree - 0.3);
});

const both = (domain, degree) => [approximateC1(domain, { degree }), splines(domain, { degree, rational: false })];
const valueAt = (plate, x) => probe(plate, solve(plate).state, x, ({ u }) => u.value);

test('a ring of rational patches, clamped inside and simply supported outside', () => {
  const quarters = [0, 1, 2, 3].map((k) =>
    annulus({ inner: 1, outer: 2, from: (k * Math.PI) / 2, to: ((k + 1) * Math.PI) / 2 }),
  );
  // u = r⁴ + x
  const value = ([x, y]) => (x * x + y * y) ** 2 + x;
  const boundary = [
    { on: 'left', value, slope: (_, normal) => -4 + normal[0] },
    { on: 'right', value, laplacian: 64 },
  ];
  for (const space of both(splineDomain(quarters, { elements: 8 }), 4))
    expect(valueAt(biharmonic({ space, load: 64, boundary }), [1.2, 0.9])).toBeCloseTo(1.5 ** 4 + 1.2, 5);
});

test('a square plate whose straight sides were rounded, and whose patches have knots', () => {
  const rows = [
    [
      [0, 0],
      [0.4, 3e-7],
      [1, 0],
    ],
    [
      [-4e-7, 0.5],
      [0.55, 0.6],
      [1, 0.45],
    ],
    [
      [0, 1],
      [0.5, 1],
      [1, 1],
    ],
  ];
  const shapes = grid(rows).map((shape) => patch(refine(shape, { degree: 3, elements: 2 })));
  // Navier's series for the centre of a simply supported plate
  for (const space of both(splineDomain(shapes, { elements: 8 }), 4))
    expect(
      valueAt(biharmonic({ space, load: 1, boundary: [{ on: 'boundary', value: 0, laplacian: 0 }] }), [0.5, 0.5]),
    ).toBeCloseTo(0.00406235, 7);
});

test('a slight kink in a simply supported side does not clamp it', () => {
  const shapes = grid([
    [
      [0, 0],
      [0.5, 1e-3],
      [1, 0],
    ],
    [
      [0, 1],
      [0.5, 1],
      [1, 1],
    ],
  ]);
  const space = approximateC1(splineDomain(shapes, { elements: 8 }), { degree: 3 });
  const plate = biharmonic({ space, load: 1, boundary: [{ on: 'boundary', value: 0, laplacian: 0 }] });
  expect(valueAt(plate, [0.5, 0.5]) / 0.00406235).toBeCloseTo(1, 2);
});

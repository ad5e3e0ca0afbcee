import { describe, expect, test } from 'vitest';
import { dot } from 'pistou';
import { integrate, problem, sample, solve } from 'pistou/fem';
import { arc, circle, extrude, interfaceRegion, patch, rectangle, scaledBoundary, segment } from 'pistou/splines';
import { randomVector } from '../../src/linalg/random.js';
import { multiply } from '../../src/linalg/sparse.js';

const square = rectangle({ size: 2 });
const polygon = (...corners) => corners.map((from, k) => segment(from, corners[(k + 1) % corners.length]));
const ell = polygon([0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]);
const hole = circle({ radius: 0.5, centre: [1, 1] });

const laplace = { energy: ({ u }) => (u.grad[0] ** 2 + u.grad[1] ** 2) / 2 };
const one = () => 1;
const slopes = ({ u }) => [...u.grad, ...u.other.grad];

// Dimensions from a dense null space of the jumps at Gauss points.
test.each([
  [3, 2, 63, 43],
  [3, 4, 247, 211],
  [4, 8, 2279, 2179],
  [5, 4, 1015, 947],
])('degree %s on %s spans has the C¹ dimension %s, and %s with a held edge', (degree, elements, whole, held) => {
  const space = scaledBoundary(square, { degree, elements });
  expect(space.dimension).toBe(whole);
  const fixed = problem({ fields: { u: { space } }, terms: [laplace], prescribed: [{ field: 'u', on: 'boundary' }] });
  expect(fixed.reduction.size).toBe(held);
});

test.each([
  ['a hole', square, { trim: [hole] }, 4 - Math.PI / 4],
  ['a hole in the outline', [...polygon([0, 0], [0, 2], [2, 2], [2, 0]), hole], {}, 4 - Math.PI / 4],
  ['a bite', square, { trim: [circle({ radius: 1, centre: [0.6, 0] })] }, 4 - (Math.PI - Math.acos(0.6) + 0.48) / 2],
  ['the left of a line', square, { trim: [segment([3, 2.5], [0, -0.5])] }, 1.125],
  [
    'given cuts',
    ell,
    {
      cuts: [
        [
          [0, 0],
          [1, 1],
        ],
      ],
      centres: [[1.3, 0.4]],
    },
    3,
  ],
  ['a disc off its centre', circle(), { centres: [[0.2, 0.3]], degree: 4, continuity: 2 }, Math.PI],
])('%s leaves the right area, C¹ functions and the affine ones', (_, outline, options, area) => {
  const space = scaledBoundary(outline, { degree: 3, elements: 2, ...options });
  const affine = ([x, y]) => 1 + 2 * x - y;
  const prescribed = [{ field: 'u', on: 'boundary', value: affine }];
  const heat = problem({ fields: { u: { space } }, terms: [{ ...laplace, rule: 19 }], prescribed });
  expect(integrate(heat, heat.start, one, { rule: 19 })).toBeCloseTo(area, 9);
  const energy = integrate(heat, solve(heat).state, laplace.energy, { rule: 19 });
  expect(energy).toBeCloseTo(2.5 * area, 8);
  const any = { ...heat.start, fields: { u: multiply(space.extraction, randomVector(space.dimension)) } };
  const pairs = sample(heat, any, slopes, { on: interfaceRegion(space.domain, undefined, 12) });
  const largest = (size) => Math.max(...pairs.map(size));
  expect(largest(([a, b, c, d]) => Math.hypot(a - c, b - d))).toBeLessThan(
    1e-11 * largest(([a, b]) => Math.hypot(a, b)),
  );
});

test('values that no C¹ function takes are refused', () => {
  const space = scaledBoundary(circle(), { degree: 3 });
  const prescribed = [{ field: 'u', on: 'boundary', value: ([x, y]) => Math.abs(x) + y }];
  expect(() => solve(problem({ fields: { u: { space } }, terms: [laplace], prescribed }))).toThrow(/no function of it/);
});

test('the adjoint of prescribed values is the transpose of their lift', () => {
  const space = scaledBoundary(circle(), { degree: 3 });
  const prescribed = [{ field: 'u', on: 'boundary', value: ([x]) => x }];
  const held = problem({ fields: { u: { space } }, terms: [laplace], prescribed });
  const lifted = held.gap(held.start);
  const forces = randomVector(space.size);
  expect(Math.abs(dot(lifted, forces))).toBeGreaterThan(0.01);
  expect(dot(lifted, held.reduction.liftTransposed(forces))).toBeCloseTo(dot(lifted, forces), 11);
});

describe('bad input', () => {
  const cubic = patch({
    degrees: [4],
    knots: [[0, 0, 0, 0, 0, 1, 1, 1, 1, 1]],
    points: [
      [1, 0],
      [1, 1],
      [0, 2],
      [-1, 1],
      [-1, 0],
    ],
  });
  const rolled = ([x, y]) => [x, y * (2 - y), y * (2 - y) * (1 - y)];
  test.each([
    [ell, { centres: [[1.5, 0.5]] }, /The centre \(1.5, 0.5\) cannot see "curve3" at \(1, 1\)/],
    [square, { centres: [[3, 1]] }, /centre \(3, 1\) is not inside/],
    [
      square,
      {
        centres: [
          [1, 1],
          [1, 0.5],
        ],
      },
      /No cut parts the centres/,
    ],
    [square, { trim: [hole], centres: [[0.2, 0.2]] }, /No centre can see all round "trim0"/],
    [
      square,
      {
        cuts: [
          [
            [3, 0],
            [3, 1],
          ],
        ],
      },
      /No part of cut 0/,
    ],
    [ell.slice(1), {}, /not closed: nothing goes on from "curve4" at \(0, 0\)/],
    [polygon([0, 0], [2, 0], [0, 1], [2, 1]), {}, /meets itself on "curve1" at \(1, 0.5\)/],
    [square, { trim: [circle({ centre: [5, 5] })] }, /Trimming curve 0 misses/],
    [square, { trim: [circle({ radius: 9 })] }, /leaves nothing/],
    [square, { trim: [segment([1, -1], [1, 1])] }, /What trimming curve 0 leaves is not closed/],
    [square, { trim: [rectangle()] }, /runs along/],
    [square, { degree: 2 }, /continuity ≤ degree − 2/],
    [[cubic, segment([-1, 0], [1, 0])], {}, /at least that of "curve0", which is 4/],
    [square, { surface: ([x, y]) => [x, y] }, /three finite coordinates/],
    [square, { surface: rolled }, /must not join/],
    [rectangle(), { surface: extrude(arc({ to: 3 }), [0, 0, 1]) }, /C⁰ knot at 0.5/],
    [square, { center: [1, 1] }, /Unknown option "center"/],
  ])('%# is named', (outline, options, message) => {
    expect(() => scaledBoundary(outline, { degree: 3, ...options })).toThrow(message);
  });
});

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { basisAt } from '../../src/geometry/spline/basis.js';
import { fitPatch } from '../../src/geometry/spline/fit.js';
import * as spline from '../../src/geometry/spline/index.js';
import { range } from '../../src/geometry/grid.js';
import { expectClose, samplesOf } from './fields.js';

const { annulus, arc, circle, closestPoint, derivativesAt, disc, extrude, patch, pointAt, refine } = spline;
const line = { degrees: [1], knots: [[0, 0, 1, 1]], points: [[0], [1]] };

describe('misuse', () => {
  test.each([
    [{ knots: [[0, 0, 1, 0.5]] }, /direction ξ: the knots must not decrease/],
    [{ knots: [[0, 0, NaN, 1]] }, /knot 2 is NaN/],
    [{ knots: [[0, 0, 0, 1, 1]] }, /repeated more than the 2 times/],
    [{ knots: [[0, 0, 0.5, 0.5, 1, 1]] }, /tears the shape/],
    [{ knots: [[0, 0, 0.5, 1, 1]] }, /need 3 control points, not 2/],
    [{ degrees: [1.5] }, /whole number/],
    [{ weights: [1, 0] }, /weight 1 is 0/],
    [{ weights: [-1, -1] }, /weight 0 is -1/],
    [{ points: [[2], [2]] }, /zero length/],
    [{ points: [[2], [2 + 1e-9]] }, /zero length/],
    [{ points: [[0], [1, 2]] }, /control point 1/],
  ])('%j names the patch', (change, message) => {
    const build = () => spline.multipatch([line, { ...line, ...change }]);
    expect(build).toThrow(message);
    expect(build).toThrow(/^Patch 1/);
  });

  test('refinement, evaluation and fits', () => {
    expect(() => refine(circle(), { degree: 1 })).toThrow(/from 2 to 100, not 1/);
    expect(() => refine(circle(), { continuity: 2 })).toThrow(/continuity from 0 to 1, not 2/);
    expect(() => pointAt(circle(), [1.1])).toThrow(/1.1 is outside/);
    expect(() => spline.segment([1, 2], [1, 2], 'member 7')).toThrow(/member 7 has zero length/);
    expect(() => spline.fitCurve([[0], [1], [1], [2]])).toThrow(/Points 1 and 2 coincide/);
    const early = [[0], [0.1], [0.2], [0.3]];
    expect(() => fitPatch({ degrees: [1], knots: [[0, 0, 0.5, 1, 1]] }, early, early)).toThrow(/point 2/);
  });
});

test('the uniform cubic B-spline and its derivatives at a knot', () => {
  const basis = { degree: 3, knots: range(10) };
  const expected = [
    [1 / 6, 2 / 3, 1 / 6, 0],
    [-0.5, 0, 0.5, 0],
    [1, -2, 1, 0],
    [-1, 3, -3, 1],
    [0, 0, 0, 0],
  ];
  expectClose(basisAt(basis, 4, 4).values, expected);
  expect([basisAt(basis, 4).first, basisAt(basis, 4, 0, 'left').first, basisAt(basis, 6).first]).toEqual([1, 0, 2]);
});

test('rational derivatives are those of (u + v) / (1 + u)', () => {
  const points = [
    [0, 0],
    [0.5, 0],
    [1, 1],
    [1, 1],
  ];
  const shape = patch({ degrees: [1, 1], knots: [line.knots[0], line.knots[0]], points, weights: [1, 2, 1, 2] });
  const v = 0.6;
  const s = 1 / 1.3;
  const x = derivativesAt(shape, [0.3, v], 4).map(([value]) => value);
  const f = 1 - v;
  expectClose(x, [
    1 - f * s,
    f * s ** 2,
    s,
    -2 * f * s ** 3,
    -(s ** 2),
    0,
    6 * f * s ** 4,
    2 * s ** 3,
    0,
    0,
    -24 * f * s ** 5,
    -6 * s ** 4,
    0,
    0,
    0,
  ]);
});

test('circles are exact', () => {
  for (const shape of [
    circle({ radius: 2 }),
    arc({ radius: 2, from: 1, to: -3 }),
    spline.boundaryOf(disc({ radius: 2 }), 3),
  ])
    for (const x of samplesOf(shape)) expectClose(Math.hypot(...x), 2);
});

test('refinement keeps the map, even on strongly graded knots', () => {
  const gap = fc.constantFrom(1e-6, 0.01, 0.3, 1);
  const whole = (min, max) => fc.integer({ min, max });
  fc.assert(
    fc.property(
      whole(1, 6),
      fc.array(gap, { minLength: 1, maxLength: 6 }),
      whole(0, 5),
      whole(1, 9),
      (p, gaps, by, elements) => {
        const breaks = gaps.map((_, k) => gaps.slice(0, k + 1).reduce((a, b) => a + b));
        const knots = [...new Array(p + 1).fill(0), ...breaks, ...new Array(p).fill(breaks.at(-1))];
        const points = range(p + gaps.length).map((a) => [Math.sin(7 * a), Math.cos(3 * a)]);
        const shape = patch({ degrees: [p], knots: [knots], points, weights: points.map(([x]) => 2 + x) });
        expectClose(samplesOf(refine(shape, { degree: p + by, elements })), samplesOf(shape), 1e-11);
      },
    ),
    { seed: 7, numRuns: 150 },
  );
  const solid = extrude(annulus({ inner: 1, outer: 2, to: 2 }), [0, 0, 3]);
  const fine = spline.insertKnots(
    refine(refine(solid, { degree: [2, 3, 2], elements: [3, 4, 1] }), { degree: [3, 4, 3] }),
    [0.2, 0.2],
    2,
  );
  expectClose(samplesOf(fine), samplesOf(solid));
  expect(refine(solid, { degree: 3, elements: 4 }).knots[1]).toEqual([
    0, 0, 0, 0, 0.25, 0.5, 0.5, 0.5, 0.75, 1, 1, 1, 1,
  ]);
});

test('unclamped and periodic knots give the uniform B-spline curve', () => {
  const points = [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ];
  const ring = patch({ degrees: [3], knots: [range(11)], points, periodic: true });
  expectClose(
    [3, 4, 5, 6, 7].map((u) => pointAt(ring, [u])),
    [1, 2, 3, 0, 1].map((a) => points[a].map((x) => (2 * x) / 3)),
  );
  const open = patch({ degrees: [2], knots: [range(7)], points });
  expectClose(
    [2, 2.5, 4].map((u) => pointAt(open, [u])),
    [
      [0.5, 0.5],
      [0, 0.75],
      [-0.5, -0.5],
    ],
  );
  expect(() => patch({ degrees: [3], knots: [range(11).map((t) => t * t)], points, periodic: true })).toThrow(
    /spacing/,
  );
});

test('fits reproduce polynomials, and interpolation passes through its points', () => {
  const t = range(21).map((i) => (i / 20) ** 2);
  const cubic = (u) => [u, u ** 3 - u];
  for (const size of [4, 9, 21])
    expectClose(pointAt(spline.fitCurve(t.map(cubic), { size, parameters: t }), [0.37]), cubic(0.37));
  const helix = t.map((u) => [Math.cos(5 * u), Math.sin(5 * u), u]);
  const curve = spline.fitCurve(helix, { degree: 5 });
  for (const x of helix) expectClose(closestPoint(curve, x).distance, 0);
  expect(spline.fitCurve([[0], [2]]).points).toEqual([[0], [2]]);
  const saddle = (u, v) => [u, v, u * u * v - v ** 3];
  const grid = t.map((v) => t.map((u) => saddle(u, v)));
  for (const size of [6, 21])
    expectClose(pointAt(spline.fitSurface(grid, { size, parameters: [t, t] }), [0.3, 0.8]), saddle(0.3, 0.8));
  // The regression line of (0, 0), (½, 1), (1, 0) is the constant ⅓.
  const fit = fitPatch(
    line,
    [[0], [0.5], [1]],
    [
      [0, 0],
      [0.5, 1],
      [1, 0],
    ],
  );
  expectClose(fit.points, [
    [0, 1 / 3],
    [1, 1 / 3],
  ]);
});

test('closest points and inversion', () => {
  const tube = extrude(circle({ radius: 2 }), [0, 0, 1]);
  const solid = extrude(annulus({ inner: 1, outer: 2 }), [0, 0, 1]);
  for (const angle of range(24).map((k) => (k * Math.PI) / 12 + (k % 2) * 0.01)) {
    const at = (r, ...z) => [r * Math.cos(angle), r * Math.sin(angle), ...z];
    expectClose(closestPoint(tube, at(0.3, 0.4)).point, at(2, 0.4), 1e-10);
    expectClose(closestPoint(tube, at(9, 5)).point, at(2, 1), 1e-10);
    expectClose(pointAt(solid, spline.invert(solid, at(1.2, 0.7))), at(1.2, 0.7));
    expect(spline.invert(solid, at(0.99, 0.7))).toBeUndefined();
    for (const r of [0.5, 0.9999, 1]) expectClose(pointAt(disc(), spline.invert(disc(), at(r))), at(r), 1e-9);
  }
});

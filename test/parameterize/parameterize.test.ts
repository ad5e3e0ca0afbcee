import { join } from 'node:path';
import { expect, test } from 'vitest';
import { derivativesAt, pointAt } from '../../src/geometry/spline/evaluate.js';
import { readOutline } from '../../src/io/outline.js';
import { parameterize, sweep } from '../../src/physics.js';
import { certify } from '../../src/physics/parameterize/certificate.js';
import { matching } from '../../src/geometry/planar/matching.js';
import { arc, circle, patch, rectangle, segment } from '../../src/splines.js';
import { folderWith } from '../cli.js';

const pairs = (...flat: number[]) => flat.flatMap((x, k) => (k % 2 ? [] : [[x, flat[k + 1]]]));
const edges = (corners: number[][]) => corners.map((x, k) => segment(x, corners[(k + 1) % corners.length]));
const quick = { samples: 11 };

test('a parallelogram, from sides in any order and direction, has its affine map', () => {
  const [a, b, c, d] = pairs(0, 0, 2, 0, 3, 1, 1, 1);
  const sides = [segment(b, a), segment(d, c), segment(a, d), segment(c, b)];
  const found = parameterize(sides, { ...quick, elements: 3, method: 'h1' });
  pointAt(found.patch, [0.2, 0.7]).forEach((x, i) => expect(x).toBeCloseTo([1.1, 0.7][i], 12));
  expect(found.minScaledJacobian).toBeCloseTo(Math.SQRT1_2, 12);
  expect(found.maxUniformity).toBeCloseTo(0, 12);
});

test('a ring has the radius 2^ξ, and no kink at its seam', () => {
  const around = (r: number) => (t: number) => [r * Math.cos(2 * Math.PI * t), r * Math.sin(2 * Math.PI * t)];
  const { patch } = parameterize([around(2), around(1)], quick);
  for (const eta of [0, 0.3]) expect(Math.hypot(...pointAt(patch, [0.5, eta]))).toBeCloseTo(Math.SQRT2, 3);
  const [start, end] = [0, 1].map((eta) => derivativesAt(patch, [0.4, eta], 1).flat());
  start.forEach((x, k) => expect(x).toBeCloseTo(end[k], 9));
});

test('an L of points keeps its kinks and its symmetry', () => {
  const { patch, area } = parameterize([pairs(0, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2, 0, 0)], quick);
  expect(area).toBeCloseTo(3, 12);
  const [x, y] = pointAt(patch, [0.5, 0.5]);
  expect(x).toBeCloseTo(y, 8);
});

test('rational sides are fitted within the tolerance', () => {
  const sides = [...[1, 2].map((radius) => arc({ radius, to: Math.PI / 2 })), pairs(1, 0, 2, 0), pairs(0, 1, 0, 2)];
  const { patch, boundaryError } = parameterize(sides, { ...quick, tolerance: 1e-5 });
  const radii = [0, 1].map((eta) => Math.hypot(...pointAt(patch, [0.37, eta]))).sort();
  radii.forEach((r, k) => expect(Math.abs(r - k - 1)).toBeLessThanOrEqual(boundaryError));
  expect(boundaryError).toBeLessThan(1e-5);
});

test('matching ties the narrowest place of a gap', () => {
  const sides = [(t: number) => [t, 0], (t: number) => [2 * t - 0.2, 0.01 + 0.1 * (2 * t - 0.9) ** 2]];
  const [lower, upper] = matching(sides, 0.05);
  for (const s of [0.5, 0.57]) expect(sides[0](lower(s))[0]).toBeCloseTo(sides[1](upper(s))[0], 1.7);
});

test('the certificate tells a fold between samples from a near one', () => {
  // x_ξ is least at ξ = ½, where it is 3 (1 − a) / 2, though a control leg runs backwards from a = ½ on.
  const bent = (a: number) =>
    patch({
      degrees: [3, 1],
      knots: [
        [0, 0, 0, 0, 1, 1, 1, 1],
        [0, 0, 1, 1],
      ],
      points: [0, 1].flatMap((y) => [0, a, 1 - a, 1].map((x) => [x, y])),
    });
  expect([0.99, 1.01].map((a) => certify(bent(a)).defects.length)).toEqual([0, 1]);
  expect(() => sweep(bent(1.01), { length: 1 })).toThrow(/folds near/);
});

test('a twisted sweep follows the helix and keeps the volume', () => {
  const volume = sweep(rectangle({ origin: [1, 0] }), { length: 3, twist: 2 });
  pointAt(volume, [0, 0, 0.4]).forEach((x, i) => expect(x).toBeCloseTo([Math.cos(0.8), Math.sin(0.8), 1.2][i], 4));
  expect(certify(volume).measure).toBeCloseTo(3, 4);
});

test.each([
  [edges(pairs(0, 0, 1, 0, 1, 1, 0, 1)).slice(1), {}, /open at \(0, 0\).*\(1, 0\), is 1.00 away/],
  [edges(pairs(0, 0, 2, 0, 0.5, 0.5, 0, 2)), {}, /corner at \(0.5, 0.5\) is reflex.* 233.13°/],
  [edges(pairs(0, 0, 1, 1, 1, 0, 0, 1)), {}, /crosses or touches itself at \(0.5, 0.5\)/],
  [[circle(), circle({ centre: [3, 0] })], {}, /neither lies inside/],
  [[1, 2, 3].map((radius) => circle({ radius })), {}, /3 loops/],
  [[rectangle()], {}, /must consist of curves/],
  [[pairs(0, 0, 1, NaN)], {}, /point 1 must have two finite/],
  [[circle()], { methd: 'h1' }, /Unknown option "methd"/],
  [[circle()], { tolerance: 0 }, /positive distance/],
  [[circle()], { corners: pairs(1, 0, 1, 0, 0, 1, -1, 0) }, /four different/],
])('bad input %# is named', (boundary, options, message) => {
  expect(() => parameterize(boundary, options)).toThrow(message);
});

test('a table of points is closed if its ends are near, and split by a column "curve"', () => {
  const folder = folderWith({
    'loop.csv': 'y;x\n0;0\n0;2,5\n1;2,5\n1;0\n',
    'two.csv': 'x,y,curve\n0,0,1\n1,0,1\n1,1,1\n1,1,2\n0,1,2\n0,0,2\n',
    'open.csv': `x,y\n${[0, 1, 2, 3, 4, 5].map((k) => `${k},${k * k * 0.01}`).join('\n')}\n`,
  });
  expect(readOutline(join(folder, 'loop.csv'))).toEqual([pairs(0, 0, 2.5, 0, 2.5, 1, 0, 1, 0, 0)]);
  expect(readOutline(join(folder, 'two.csv'))).toEqual([pairs(0, 0, 1, 0, 1, 1), pairs(1, 1, 0, 1, 0, 0)]);
  expect(() => parameterize(readOutline(join(folder, 'open.csv')))).toThrow(/open at \(5, 0.25\)/);
});

test('warnings go to onWarning, and an aborted signal does not start pseudo-time', () => {
  const heard = [];
  const controller = new AbortController();
  const onWarning = (message) => {
    heard.push(message);
    controller.abort();
  };
  expect(() => parameterize([circle()], { onWarning, signal: controller.signal })).toThrow('Interrupted');
  expect(heard).toEqual([expect.stringContaining('the boundary has no corner there')]);
});

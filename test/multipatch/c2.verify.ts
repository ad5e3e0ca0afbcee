import { interpolate } from 'pistou/fem';
import { errorNorms } from 'pistou/physics';
import { exactC2, splineDomain, writeSplines } from 'pistou/splines';
import { expect, test } from 'vitest';
import { quadrilateral, stars } from '../../examples/multipatch/_domains.js';
import example from '../../examples/multipatch/c2-triharmonic.js';
import { folderWith } from '../cli.js';
import { reproduces } from '../validation/reproduces.js';
import { arbitrary, carrying, fan, grid, jumps, order, raised, run, turned } from './cases.js';
import { exactDimension } from './exact-rank.js';

const spaceOn = (shapes, degree, elements) => exactC2(splineDomain(shapes, { elements }), { degree });
const roughness = (space) => Math.max(...jumps(arbitrary(space), 2));

function fitErrors(space, f) {
  const fitted = carrying(space, interpolate(space, 1, f));
  return errorNorms(fitted, fitted.start, 'u', f);
}
const quadratic = ([x, y]) => 1 + x - 2 * y + x * y + 0.5 * x * x - y * y;

test.each([
  [3, 5, [52, 145, 493, 1837, 7117], [6912, 159, 46]],
  [3, 6, [82, 247, 865, 3253, 12637], [12288, 303, 46]],
  [5, 5, [81, 236, 816, 3056, 11856], [11520, 265, 71]],
  [5, 6, [131, 406, 1436, 5416, 21056], [20480, 505, 71]],
])('Table 1, %i patches of degree %i', (patches, degree, totals, parts) => {
  const spaces = [1, 2, 4, 8, 16].map((elements) => spaceOn(stars[patches], degree, elements));
  expect(spaces.map(({ dimension }) => dimension)).toEqual(totals);
  expect(Object.values(spaces[4].predicted)).toEqual(parts);
  expect(roughness(spaces[4])).toBeLessThan(1e-10);
  reproduces('kapl-c2', `Dimension, ${patches} patches, degree ${degree}, level 4`, spaces[4].dimension, totals[4], {
    absolute: 0,
  });
});

test.each([
  [3, 5, 1399, [3.21e-5, 4.3e-5, 2.01e-4, 2.39e-3]],
  [3, 6, 2671, [9.01e-7, 1.77e-6, 1.45e-5, 2.23e-4]],
  [5, 5, 2326, [4.33e-5, 4.6e-5, 2.43e-4, 2.47e-3]],
  [5, 6, 4446, [4.13e-7, 9.34e-7, 1.08e-5, 1.71e-4]],
])('Table 2, %i patches of degree %i', (patches, degree, count, table) => {
  const { unknowns, l2Error, h1Error, h2Error, h3Error } = run(example, { patches, degree });
  expect(unknowns).toBe(count);
  [l2Error, h1Error, h2Error, h3Error].forEach((error, k) =>
    expect(Math.abs(Math.log(error / table[k]))).toBeLessThan(Math.log(1.3)),
  );
  reproduces('kapl-c2', `Triharmonic H³ error, ${patches} patches, degree ${degree}`, h3Error, table[3], {
    relative: 0.23,
  });
});

test.each([5, 6])('fitting converges with order d + 1 at degree %i', (degree) => {
  const z = ([x, y]) => 2 * Math.cos(2 * x) * Math.sin(2 * y);
  const [coarse, fine] = [8, 16].map((elements) => fitErrors(spaceOn(stars[3], degree, elements), z).l2Error);
  expect(order(coarse, fine)).toBeGreaterThan(degree + 0.7);
});

const edge = [
  [0, 0],
  [0, 6],
];
test.each([
  [
    'in general position',
    [
      [-5, 1],
      [-4, 8],
    ],
    [
      [4, 1],
      [7, 5],
    ],
  ],
  [
    'collinear at one end',
    [
      [-5, 0],
      [-4, 8],
    ],
    [
      [4, 0],
      [7, 5],
    ],
  ],
  [
    'collinear at a knot',
    [
      [-5, 1],
      [-4, 4],
    ],
    [
      [4, -1],
      [7, 8],
    ],
  ],
  [
    'collinear all along',
    [
      [-4, 0],
      [-4, 6],
    ],
    [
      [3, 0],
      [3, 6],
    ],
  ],
  [
    'two trapezia',
    [
      [-4, 1],
      [-4, 8],
    ],
    [
      [3, 2],
      [3, 6],
    ],
  ],
  [
    'tapered alike',
    [
      [-4, 1],
      [-6, 8],
    ],
    [
      [2, 2],
      [3, 6],
    ],
  ],
  [
    'tapered alike, collinear at an end',
    [
      [-4, 2],
      [-6, 8],
    ],
    [
      [2, -1],
      [3, 7],
    ],
  ],
  [
    'tapered and sheared alike',
    [
      [-4, 2],
      [-6, 6],
    ],
    [
      [2, 1],
      [3, 9],
    ],
  ],
  [
    'tapered and collinear all along',
    [
      [-4, 2],
      [-6, 8],
    ],
    [
      [2, -1],
      [3, 5],
    ],
  ],
])('two patches, %s, have all C² splines', (_, left, right) => {
  const shapes = [left, right].map((far, k) => turned(quadrilateral(edge[0], far[0], far[1], edge[1]), 6 * k));
  for (const degree of [5, 6]) {
    const space = spaceOn(shapes, degree, 3);
    expect(space.dimension).toBe(exactDimension(edge, left, right, degree, 3));
    expect(roughness(space)).toBeLessThan(1e-10);
    expect(fitErrors(space, quadratic).h2Error).toBeLessThan(1e-9);
  }
});

// Theorem 15 for the centre, and 11 functions for the outer end of each interface
test.each([
  [[0, 110, 250], false, 13],
  [[0, 80, 170, 280], false, 14],
  [[0, 80, 180, 280], false, 11],
  [[0, 70, 180, 250], false, 9],
  [[0, 80, 180, 230, 290], false, 14],
  [[0, 80, 180, 260, 310], false, 13],
  [[0, 80, 180, 260, 290, 330], false, 14],
  [[0, 60, 130, 220], true, 13],
  [[0, 60, 180, 220], true, 11],
  [[0, 90, 180, 270], true, 9],
])('a vertex with edges at %j, on the boundary: %s', (angles, open, functions) => {
  const space = spaceOn(
    fan(angles, open).map((shape, k) => turned(shape, (3 * k) % 8)),
    5,
    4,
  );
  expect(space.predicted.vertices).toBe(functions + 11 * (angles.length - (open ? 2 : 0)));
  expect(roughness(space)).toBeLessThan(1e-10);
  expect(fitErrors(space, quadratic).h2Error).toBeLessThan(1e-9);
});

const lattice = (wobble) =>
  grid(
    [0, 1, 2, 3].map((j) =>
      [0, 1, 2, 3].map((i) => [i + wobble * Math.sin(i + 3 * j * j), j + wobble * Math.cos(5 * i * i + j)]),
    ),
  );

test.each([1, 2, 3])('a regular grid of patches with %i elements has the splines of one patch', (elements) => {
  for (const degree of [5, 6])
    expect(spaceOn(lattice(0), degree, elements).dimension).toBe((3 * elements * (degree - 2) + 3) ** 2);
});

test.each([0.2, 1e-2, 1e-4, 0])('a grid that is irregular by %d stays smooth and complete', (wobble) => {
  for (const elements of [3, 12]) expect(roughness(spaceOn(lattice(wobble), 5, elements))).toBeLessThan(1e-10);
  expect(fitErrors(spaceOn(lattice(wobble), 5, 3), quadratic).h2Error).toBeLessThan(1e-9);
});

test.each([0, 0.7])('right angles between unequal patches, turned by %d, give independent functions', (angle) => {
  const c = Math.cos(angle);
  const s = Math.sin(angle);
  const shapes = grid([0, 1 / 3, 1].map((y) => [0, 0.4, 0.41, 7].map((x) => [c * x - s * y, s * x + c * y])));
  const space = spaceOn(raised(shapes, 3), 5, 4);
  expect(space.dimension).toBe(39 * 27);
  expect(roughness(space)).toBeLessThan(1e-8);
  expect(fitErrors(space, quadratic).h1Error).toBeLessThan(1e-9);
});

test('the triharmonic equation converges on a user’s file', () => {
  const geometry = `${folderWith()}/square.xml`;
  writeSplines(
    geometry,
    grid([
      [
        [0, 0],
        [4, 0],
        [9, 0],
      ],
      [
        [0, 5],
        [5, 4],
        [9, 3],
      ],
      [
        [0, 9],
        [3, 9],
        [9, 9],
      ],
    ]),
  );
  const [coarse, fine] = [2, 3].map((level) => run(example, { geometry, level }).h3Error);
  expect(order(coarse, fine)).toBeGreaterThan(2.8);
});

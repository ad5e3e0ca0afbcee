import { trace } from 'pistou';
import { interpolate, solve } from 'pistou/fem';
import { errorNorms, smoothCollocation } from 'pistou/physics';
import { mixedDegree, patch, refine, splineDomain, writeSplines } from 'pistou/splines';
import { expect, test } from 'vitest';
import { lShape, star } from '../../examples/multipatch/_domains.js';
import biharmonic from '../../examples/multipatch/mixed-degree-biharmonic.js';
import poisson from '../../examples/multipatch/mixed-degree-poisson.js';
import { folderWith } from '../cli.js';
import { reproduces } from '../validation/reproduces.js';
import { arbitrary, carrying, fan, grid, jumps, order, run, turned } from './cases.js';

const domains = {
  B: star(
    [12, 8],
    [
      [14, 8.8],
      [12.2, 10.9],
      [10, 9.1],
      [8.7, 7.2],
      [11.1, 6],
      [14.2, 6.5],
    ],
  ),
  C: star(
    [2.8, 3],
    [
      [3.1, 4],
      [2.8, 5.2],
      [2.5, 4],
      [1, 1.4],
      [1, 1],
      [1.7, 0.9],
      [2.8, 1.1],
      [3.9, 0.9],
      [4.6, 1],
      [4.6, 1.4],
    ],
  ),
};

test('Poisson’s equation on the L-shape', () => {
  // The counts are Table 2's. The errors are from a separate program, as the table has none for Greville points.
  for (const [elements, counts, errors] of [
    [8, [355, 256], [1.426e-2, 1.927e-2, 2.936e-2]],
    [16, [939, 744], [4.162e-3, 5.522e-3, 8.599e-3]],
    [32, [2875, 2488], [1.114e-3, 1.473e-3, 3.152e-3]],
  ]) {
    const { equations, unknowns, l2Error, h1Error, h2Error } = run(poisson, { elements });
    expect([equations, unknowns]).toEqual(counts);
    [l2Error, h1Error, h2Error].forEach((error, k) => expect(Math.abs(error / errors[k] - 1)).toBeLessThan(0.02));
  }
  const [coarse, fine] = [32, 64].map((elements) => run(poisson, { elements }));
  expect(fine.equations).toBe(9819);
  reproduces('kapl-mixed', 'Poisson on the L-shape, unknowns at h = 1/64', fine.unknowns, 9048, { absolute: 0 });
  reproduces('kapl-mixed', 'Poisson on the L-shape, L² order', order(coarse.l2Error, fine.l2Error), 2, {
    absolute: 0.3,
  });
});

const orders = (coarse, fine) =>
  Object.keys(fine).flatMap((key) => (key.endsWith('Error') ? [order(coarse[key], fine[key])] : []));

test('the biharmonic equation on the L-shape', () => {
  const all = [16, 32].map((elements) => run(biharmonic, { elements }));
  expect(all.map(({ unknowns }) => unknowns)).toEqual([955, 2859]);
  expect(all.map(({ equations }) => equations)).toEqual([1605, 4149]);
  const { dimension } = mixedDegree(splineDomain(lShape, { elements: 64 }), { smoothness: 4 });
  const found = orders(...all);
  for (const one of found) expect(Math.abs(one - 2)).toBeLessThan(0.3);
  reproduces('kapl-mixed', 'Biharmonic on the L-shape, unknowns at h = 1/64', dimension, 9739, { absolute: 0 });
  reproduces('kapl-mixed', 'Biharmonic on the L-shape, H⁴ order', found[4], 2, { absolute: 0.3 });
});

test.each([
  ['Poisson', poisson, [3.0e-6, 1.9e-5, 8.8e-4], [3, 3, 2]],
  ['Biharmonic', biharmonic, [1.4e-6, 2.2e-6, 4.1e-6, 2.6e-5, 7.7e-4], [3, 3, 3, 3, 2]],
])('%s with superconvergent points', (title, example, table, rates) => {
  const [coarse, fine] = [16, 32].map((elements) => run(example, { elements, points: 'superconvergent' }));
  orders(coarse, fine).forEach((found, k) => expect(found).toBeGreaterThan(rates[k] - 0.3));
  // Set 1 of Tables 2 and 3, which has another choice of the same points.
  Object.values(fine)
    .slice(3)
    .forEach((error, k) => expect(Math.abs(error / table[k + 1] - 1)).toBeLessThan(0.25));
  reproduces('kapl-mixed', `${title} at superconvergent points, L² error at h = 1/32`, fine.l2Error, table[0], {
    relative: 0.25,
  });
});

test.each([
  ['C', poisson],
  ['B', biharmonic],
])('order 2 around the inner vertex of domain %s, %#', (name, example) => {
  const geometry = `${folderWith()}/${name}.xml`;
  writeSplines(geometry, domains[name]);
  const found = orders(...[16, 32].map((elements) => run(example, { geometry, elements })));
  for (const one of found) expect(one).toBeGreaterThan(1.7);
});

const wobbly = grid(
  [0, 1, 2, 3].map((j) =>
    [0, 1, 2, 3].map((i) => [i + 0.2 * Math.sin(i + 3 * j * j), j + 0.2 * Math.cos(5 * i * i + j)]),
  ),
);

test.each([
  ['domain C', domains.C],
  ['a boundary vertex of three patches', fan([0, 60, 130, 220], true)],
  ['a regular vertex', fan([0, 90, 180, 270])],
  ['a grid with every kind of patch', wobbly],
])('the spaces on %s are smooth, and hold the polynomials of their low degree', (_, shapes) => {
  for (const smoothness of [2, 4]) {
    const domain = splineDomain(
      shapes.map((shape, k) => turned(shape, (5 * k) % 8)),
      { elements: 5 },
    );
    const space = mixedDegree(domain, { smoothness });
    expect(Math.max(...jumps(arbitrary(space), smoothness))).toBeLessThan(1e-9);
    const f = ([x, y]) => (x - 0.5 * y) ** (smoothness + 1) + x * y;
    const fitted = carrying(space, interpolate(space, 1, f));
    expect(errorNorms(fitted, fitted.start, 'u', f).h2Error).toBeLessThan(1e-8);
  }
});

test('a nonlinear equation on patches that are curved away from their interface, in any unit of length', () => {
  const error = (elements, unit) => {
    // The outer rows of control points move, and the three at the interface do not.
    const [a, b] = lShape.map((shape) => refine(shape, { degree: 3 }));
    const bulge = (shape, moved) =>
      patch({ ...shape, points: shape.points.map((x, k) => x.map((c) => unit * (c + (moved.includes(k) ? 0.3 : 0)))) });
    const space = mixedDegree(splineDomain([bulge(a, [7, 11]), bulge(b, [13, 14])], { elements }), { smoothness: 2 });
    const exact = ([x, y]) => Math.cos(x / unit) * Math.sin(y / unit);
    const equation = (u, { x }) => trace(u.hess) + (2 * exact(x) + exact(x) ** 3 - u.value ** 3) / unit ** 2;
    const problem = smoothCollocation({ space, equation, boundary: [{ on: 'boundary', value: exact }] });
    return errorNorms(problem, solve(problem).state, 'u', exact).l2Error;
  };
  const coarse = error(16, 1);
  const fine = error(32, 1);
  expect(order(coarse, fine)).toBeGreaterThan(1.7);
  expect(error(16, 1e-3) / coarse).toBeCloseTo(1, 6);
});

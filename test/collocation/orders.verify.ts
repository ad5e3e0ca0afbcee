import { dot, trace } from 'pistou';
import { probe, solve } from 'pistou/fem';
import { collocation, errorNorms, exactAt, kirchhoffPlate } from 'pistou/physics';
import { box, patch, rectangle, splineDomain, splines } from 'pistou/splines';
import { expect, test } from 'vitest';
import poisson from '../../examples/collocation/collocation-poisson.js';
import { reproduces } from '../validation/reproduces.js';

const spaceOn = (shape, degree, elements) => splines(splineDomain(shape, { elements }), { degree });
/** Orlich's Table 5: what the L² and H¹ orders add to an odd degree. */
const gains = { greville: [-1, -1], demko: [-1, -1], alternating: [0, 0], clustered: [1, 0], 'least-squares': [1, 0] };
const meshes = [24, 32, 48, 64, 96, 128, 192, 256];
/** At degree 7 these norms still fall faster than the table says when they reach rounding. */
const unsettled = { clustered: 1, 'least-squares': 0 };

test.each(Object.keys(gains).flatMap((points) => [3, 4, 5, 6, 7].map((p) => [points, p])))(
  'the orders of %s points at degree %i',
  (points, p) => {
    const errors = meshes.map((elements) => poisson.run({ points, degree: p, elements, geometry: '' }, { show() {} }));
    // Each order is read on the finest meshes whose errors stand clear of rounding.
    const orders = ['l2Error', 'h1Error', 'h2Error'].map((key) => {
      const k = errors.findLastIndex((error) => error[key] > 2e-12);
      return Math.log(errors[k - 1][key] / errors[k][key]) / Math.log(meshes[k] / meshes[k - 1]);
    });
    const expected = [...(p % 2 ? gains[points] : [0, 0]), -1].map((gain) => p + gain);
    orders.forEach((order, k) => {
      expect(order - expected[k], `${orders}`).toBeGreaterThan(-0.15);
      if (!(p === 7 && unsettled[points] === k)) expect(order - expected[k], `${orders}`).toBeLessThan(0.15);
    });
    if (p === 5)
      reproduces('orlich', `Table 5, ${points}, degree 5: order in L²`, orders[0], expected[0], { absolute: 0.15 });
  },
);

test("Ren and Lin's Example V on uniform knots", () => {
  const exact = ([x, y, z]) =>
    Math.exp((x + 2) ** 2) * Math.sin(2 * Math.PI * x) * Math.sin(2 * Math.PI * y) * Math.sin(2 * Math.PI * z);
  const operator = (u) => u.value - trace(u.hess);
  const model = collocation({
    space: spaceOn(box(), 4, 16),
    equation: (u, { x }) => operator(u) - operator(exactAt(exact, x)),
    boundary: [{ on: 'boundary', value: 0 }],
  });
  const { l2Error } = errorNorms(model, solve(model).state, 'u', exact);
  reproduces('ren', 'Example V, uniform knots: L² error', l2Error, 5.0548e-5, { relative: 5e-4 });
});

// Every pair of conditions meets at the upper right corner of a parallelogram, with the data of a quartic.
const kinds = [
  ['deflection', 'slope'],
  ['deflection', 'moment'],
  ['force', 'slope'],
  ['force', 'moment'],
];
test.each(kinds.flatMap((a, i) => kinds.slice(i).map((b) => [a, b])))('edges with %s and %s', (right, top) => {
  const nu = 0.3;
  const exact = ([x, y]) => x ** 4 + x * x * y - 2 * x * y ** 3 + y;
  const hess = ([x, y]) => [
    [12 * x * x + 2 * y, 2 * x - 6 * y * y],
    [2 * x - 6 * y * y, -12 * x * y],
  ];
  const form = (a, H, b) =>
    dot(
      a,
      H.map((row) => dot(row, b)),
    );
  const twist = (x, n) => (1 - nu) * form(n, hess(x), [-n[1], n[0]]);
  const data = {
    deflection: exact,
    slope: (x, n) => dot(exactAt(exact, x).grad, n),
    moment: (x, n) => nu * trace(hess(x)) + (1 - nu) * form(n, hess(x), n),
    // A central difference is exact for the quadratic twisting moment.
    force: ([x, y], n) =>
      -dot([24 * x - 12 * y, 2 - 12 * x], n) - (twist([x - n[1], y + n[0]], n) - twist([x + n[1], y - n[0]], n)) / 2,
  };
  const edge = (keys) => Object.fromEntries(keys.map((key) => [key, data[key]]));
  const jump = twist([1.75, 1], [0.8, -0.6]) - twist([1.75, 1], [0, 1]);
  const plate = kirchhoffPlate({
    space: spaceOn(
      patch({
        ...rectangle(),
        points: [
          [0, 0],
          [1, 0],
          [0.75, 1],
          [1.75, 1],
        ],
      }),
      5,
      4,
    ),
    stiffness: 1,
    poisson: nu,
    load: 24,
    edges: { left: edge(kinds[0]), bottom: edge(kinds[1]), right: edge(right), top: edge(top) },
    cornerForce: right[0] === 'force' && top[0] === 'force' ? jump : 0,
  });
  expect(probe(plate, solve(plate).state, [1.4, 0.8], ({ w }) => w.value)).toBeCloseTo(exact([1.4, 0.8]), 8);
});

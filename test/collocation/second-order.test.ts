import { dot, trace } from 'pistou';
import { checkJacobian, probe, solve } from 'pistou/fem';
import { collocation, errorNorms, exactAt } from 'pistou/physics';
import { annulus, box, disc, patch, rectangle, segment, splineDomain, splines } from 'pistou/splines';
import { describe, expect, test } from 'vitest';
import poisson from '../../examples/collocation/collocation-poisson.js';
import { familyPoints, superconvergentShares } from '../../src/spaces/spline/collocation-families.js';
import { reproduces } from '../validation/reproduces.js';

const run = (points, degree, elements) => poisson.run({ points, degree, elements, geometry: '' }, { show() {} });
const spaceOn = (shape, degree, elements, more = {}) => splines(splineDomain(shape, { elements }), { degree, ...more });
const line = segment([0], [1]);
const laplace = (u) => trace(u.hess);
const zero = [{ on: 'boundary', value: 0 }];

test('superconvergent points are those of Table 4, and Demko points those of an independent program', () => {
  const onReference = (p) => 2 * superconvergentShares(p)[1] - 1;
  [1 / Math.sqrt(3), 0.5193296223592281, 0.5049185675126533].forEach((root, k) =>
    expect(onReference(2 * k + 3)).toBeCloseTo(root, 13),
  );
  const points = familyPoints(spaceOn(line, 3, 8).patches[0].bases[0], 'demko', '');
  [0, 0.04528165, 0.1384716, 0.25370345, 0.37593277, 0.5].forEach((u, i) => expect(points[i]).toBeCloseTo(u, 7));
});

test.each([
  ['greville', 3, 64, 2.2077e-3],
  ['greville', 5, 16, 2.4778e-4],
  ['demko', 3, 32, 9.1637e-3],
  ['alternating', 3, 16, 5.5176e-3],
  ['clustered', 3, 128, 3.3948e-7],
  ['clustered', 5, 32, 8.0276e-7],
  ['least-squares', 3, 64, 6.211e-7],
])('Example 7.1 at %s points, degree %i, %i elements', (points, degree, elements, error) => {
  const quantity = `Example 7.1, ${points}, degree ${degree}, ${elements} elements: L² error`;
  reproduces('orlich', quantity, run(points, degree, elements).l2Error, error, { relative: 1e-4 });
});

test('least squares keeps its accuracy where the normal equations would lose it', () => {
  // Order 4 from 3.8594e-8 on 128 elements gives 6.5e-13; the squared condition number is about 10¹³.
  expect(run('least-squares', 3, 2000).l2Error).toBeLessThan(1e-11);
});

describe.each(['greville', 'demko', 'alternating', 'clustered', 'least-squares'])('%s points', (points) => {
  test('solve a nonlinear equation with a flux exactly, if its solution is in the space', () => {
    const exact = ([x, y]) => 1 + x * x * y - 0.5 * y ** 3;
    const operator = (u) => trace(u.hess) - u.value ** 3 + dot(u.grad, u.grad) / 4;
    const flux = (u, { x, normal }) => dot(u.grad, normal) - dot(exactAt(exact, x).grad, normal);
    const skew = patch({
      ...rectangle(),
      points: [
        [0, 0],
        [1, 0.5],
        [1 / 3, 1],
        [1.5, 1.5],
      ],
    });
    const model = collocation({
      space: spaceOn(skew, 3, [4, 5]),
      points,
      initial: 1,
      equation: (u, { x }) => operator(u) - operator(exactAt(exact, x)),
      boundary: [
        ...['left', 'bottom'].map((on) => ({ on, value: exact })),
        ...['right', 'top'].map((on) => ({ on, residual: flux })),
      ],
    });
    const { state } = solve(model);
    expect(probe(model, state, [0.8, 0.9], ({ u }) => u.value)).toBeCloseTo(exact([0.8, 0.9]), 9);
  });
});

test.each(['greville', 'least-squares'])('a system in 3D at %s points', (points) => {
  const exact = ([x, y, z]) => [x * y * z, x * x - z * z];
  const model = collocation({
    space: spaceOn(box({ size: [1, 2, 3] }), 3, 2),
    points,
    components: 2,
    equation: (u, { x }) => [trace(u.hess[0]) - u.value[1] + exact(x)[1], trace(u.hess[1])],
    boundary: [{ on: 'boundary', value: exact }],
  });
  const { state } = solve(model);
  const u = probe(model, state, [0.3, 1.1, 2], ({ u }) => u.value);
  u.forEach((value, c) => expect(value).toBeCloseTo(exact([0.3, 1.1, 2])[c], 10));
});

test('two patches are joined by their fluxes', () => {
  const exact = ([x, y]) => x ** 3 - 3 * x * y * y;
  const space = spaceOn([rectangle(), rectangle({ origin: [1, 0], size: [2, 1] })], 3, 3);
  const outer = { on: 'boundary', value: exact };
  expect(() => collocation({ space, equation: laplace, boundary: [outer] })).toThrow(/right side of patch 0 has none/);
  const joint = { on: 'interfaces', residual: (u, { normal }) => dot(u.grad, normal) };
  const model = collocation({ space, equation: laplace, boundary: [outer, joint] });
  const { state } = solve(model);
  expect(errorNorms(model, state, 'u', exact).h2Error).toBeLessThan(1e-11);
  expect(checkJacobian(model, state).ok).toBe(true);
});

test('least squares solves on a disc, whose corners are singular', () => {
  const model = collocation({
    space: spaceOn(disc(), 4, 8),
    points: 'least-squares',
    equation: (u) => laplace(u) + 4,
    boundary: zero,
  });
  expect(probe(model, solve(model).state, [0, 0], ({ u }) => u.value)).toBeCloseTo(1, 3);
});

test('bad input is named', () => {
  const make = (space, more) => () => collocation({ space, equation: laplace, boundary: zero, ...more });
  const half = annulus({ inner: 1, outer: 2, to: Math.PI });
  expect(make(spaceOn(line, 1, 4))).toThrow(/needs degree 2/);
  expect(make(spaceOn(half, 3, 4))).toThrow(/needs continuity 1.*η = 0.5/);
  expect(make(spaceOn(half, 3, 4, { smoothAtKnots: true }))).toThrow(/map of continuity 1/);
  expect(make(spaceOn(disc(), 3, 4), { boundary: [{ on: 'boundary', residual: (u) => u.value }] })).toThrow(
    /singular at the collocation point/,
  );
  const bowTie = patch({
    ...rectangle(),
    points: [
      [0, 0],
      [1, 0],
      [1.1, 1],
      [0, 1],
    ],
  });
  expect(make(spaceOn(bowTie, 3, 4))).toThrow(/folded at the collocation point/);
  expect(make(spaceOn(line, 7, 4), { points: 'clustered' })).toThrow(/too few superconvergent points/);
  expect(make(spaceOn(line, 3, 4, { continuity: 1 }), { points: 'alternating' })).toThrow(/full continuity/);
  expect(make(spaceOn(line, 3, 4), { points: 'gauss' })).toThrow(/gauss/);
  expect(make(spaceOn(line, 3, 4), { boundary: [...zero, { on: 'left', value: 1 }] })).toThrow(/Both/);
});

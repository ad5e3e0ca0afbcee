import { dot } from 'pistou';
import {
  integrate,
  lagrange,
  lineMesh,
  modes,
  probe,
  problem,
  rectangleMesh,
  solve,
  transient,
  view,
} from 'pistou/fem';
import { expect, test } from 'vitest';

const mass = ({ u }) => 0.5 * u.value ** 2;
const line = lagrange(lineMesh({ divisions: 40, degree: 2 }));
const ends = [{ field: 'u', on: 'boundary' }];

test('a square membrane has its repeated frequencies, and modes of unit mass', () => {
  const membrane = problem({
    fields: { u: { space: lagrange(rectangleMesh({ divisions: 12, degree: 2 })) } },
    terms: [{ weak: ({ u }, { u: v }) => dot(u.grad, v.grad) }],
    prescribed: ends,
  });
  const { frequencies, shapes } = modes(membrane, membrane.start, { mass, count: 4 });
  [2, 5, 5, 8].forEach((k, i) => expect(frequencies[i]).toBeCloseTo(Math.sqrt(k) / 2, 3));
  expect(integrate(membrane, shapes[2], mass)).toBeCloseTo(0.5, 10);
  expect(probe(membrane, shapes[0], [0.5, 0.5], ({ u }) => u.value)).toBeCloseTo(2, 3);
  expect(Math.max(...view(membrane, shapes[0]).frame.fields.u.values)).toBeCloseTo(2, 3);
});

test('stiffness and mass are taken at the state', () => {
  // Stretched to u′ = 2, the bar has the tangent 3 u′² = 12 and here the density 1 + u′ = 3.
  const bar = problem({
    fields: { u: { space: line } },
    terms: [{ energy: ({ u }) => u.grad[0] ** 4 / 4 }],
    prescribed: [{ field: 'u', on: 'boundary', value: ([x]) => 2 * x }],
  });
  const from = { ...bar.start, fields: { u: bar.start.geometry.map((x) => x) } };
  const heavier = (v, _, { u }) => (1 + u.grad[0]) * mass(v);
  const { eigenvalues } = modes(bar, solve(bar, { from }).state, { mass: heavier, count: 1 });
  expect(eigenvalues[0]).toBeCloseTo(4 * Math.PI ** 2, 4);
});

test('a field without mass is condensed, and a mass may sit at a point', () => {
  const spring = problem({
    fields: { u: { space: line }, force: { space: line } },
    terms: [{ energy: ({ u, force }) => force.value * u.grad[0] - force.value ** 2 / 8 }],
    prescribed: [{ field: 'u', on: 'left' }],
  });
  const { eigenvalues } = modes(spring, spring.start, { mass: [{ on: 'right', energy: mass }], count: 3 });
  expect(eigenvalues).toEqual([expect.closeTo(4, 9)]);
});

test('what has no real modes is refused', () => {
  const weak = ({ u }, { u: v }) => u.grad[0] * (v.grad[0] + v.value);
  const convected = problem({ fields: { u: { space: line } }, terms: [{ weak }], prescribed: ends });
  expect(() => modes(convected, convected.start, { mass })).toThrow(/unsymmetric for field "u"/);
  expect(() => modes(convected, convected.start, { mass, number: 2 })).toThrow(/number/);
  const moving = transient({ fields: { u: { space: line, order: 1 } }, terms: [{ weak }] });
  expect(() => modes(moving, moving.start, { mass })).toThrow(/static problem/);
});

import { ddot, dot, subtract, sym } from 'pistou';
import { integrate, probe, problem, solve } from 'pistou/fem';
import { linearElastic, neoHooke, withParameters } from 'pistou/laws';
import { solid, weakCoupling } from 'pistou/physics';
import { annulus, box, splineDomain, splines, writeSplines } from 'pistou/splines';
import { expect, test } from 'vitest';
import { grid, hanging, order, run, squares } from './cases.js';
import { quadrilateral } from '../../examples/multipatch/_domains.js';
import disc from '../../examples/multipatch/coupled-disc.js';
import { folderWith } from '../cli.js';
import { reproduces } from '../validation/reproduces.js';

const E = 1e5;
const law = withParameters(linearElastic, { E, nu: 0 });
// The paper's ᾱ is twice the stiffness.
const couplings = {
  nitsche: {},
  penalty: { stiffness: (1e3 * E) / 2 },
  lagrange: {},
  augmented: { stiffness: E / 2 },
};
const coupled = (loose, method) => weakCoupling(loose, { method, ...couplings[method] });
const looseSpace = (shapes, elements, degree) => splines(splineDomain(shapes, { glue: false, elements }), { degree });

/** The roots of the frequency equation of a free disc, for even wave numbers. */
const bessel = [1.182207, 1.317655, 1.920778, 2.313016, 3.267432, 3.428404, 3.432525, 3.81548, 4.185923];

test.each(Object.keys(couplings))('the disc’s frequencies with %s', (coupling) => {
  const { frequencies } = run(disc, { coupling });
  frequencies.forEach((omega, k) => expect(Math.abs(omega / bessel[k] - 1)).toBeLessThan(1e-5));
  const printed = { 0: 1.1822, 4: 3.2674, 8: 4.1859 };
  for (const [k, omega] of Object.entries(printed)) expect(Math.abs(frequencies[k] - omega)).toBeLessThan(1e-4);
  reproduces('apostolatos', `Disc, ninth frequency, ${coupling} coupling`, frequencies[8], 4.1859, { absolute: 1e-4 });
});

test('the disc’s frequencies go with the inverse of its radius', () => {
  const { frequencies } = run(disc, { radius: 0.02, coupling: 'penalty', elements: 4 });
  expect(frequencies[0] / bessel[0]).toBeCloseTo(250, 2);
});

test('a free strip from a file', () => {
  const geometry = `${folderWith()}/strip.xml`;
  writeSplines(geometry, [
    quadrilateral([0, 0], [9, 0], [10, 1], [0, 1]),
    quadrilateral([9, 0], [20, 0], [20, 1], [10, 1]),
  ]);
  const { frequencies } = run(disc, { geometry, supports: 'free' });
  expect(Math.max(...frequencies.slice(0, 3).map(Math.abs))).toBeLessThan(1e-4);
  reproduces('apostolatos', 'Free strip, ninth frequency with the rigid ones', frequencies[8], 0.70145, {
    relative: 1e-4,
  });
});

/** §4.1, against Lamé's solution at ν = 0: the relative error of the gradient, and the inner radius's growth. */
function pipe(method, i) {
  const halves = [0, 1].map((k) =>
    annulus({ inner: 4, outer: 5, from: (k * Math.PI) / 4, to: ((k + 1) * Math.PI) / 4 }),
  );
  const { problem: loose } = solid({
    space: looseSpace(
      halves,
      (k) => (k ? i : 2 * i + 1),
      (k) => (k ? 4 : 3),
    ),
    law,
    supports: [
      { on: 'bottom', y: 0 },
      { on: 'top', x: 0 },
    ],
    loads: [{ on: 'left', pressure: 1e4 }],
  });
  const { problem } = coupled(loose, method);
  const { state } = solve(problem);
  const a = (1e4 * 16) / (9 * E);
  const [error, size] = integrate(
    problem,
    state,
    ({ u }, { x }) => {
      const r2 = dot(x, x);
      const exact = [0, 1].map((i) =>
        [0, 1].map((j) => a * (Number(i === j) * (1 + 25 / r2) - (50 * x[i] * x[j]) / r2 ** 2)),
      );
      return [ddot(subtract(u.grad, exact), subtract(u.grad, exact)), ddot(exact, exact)];
    },
    { rule: 12 },
  );
  return { error: Math.sqrt(error / size), growth: probe(problem, state, [4, 0], ({ u }) => u.value[0]) };
}

test('penalty stalls where the others converge', () => {
  const [nitsche, lagrange, penalty] = ['nitsche', 'lagrange', 'penalty'].map((method) =>
    [4, 8].map((i) => pipe(method, i)),
  );
  // The meshes have 9 and 17 cubic elements.
  const rate = ([coarse, fine]) => order(coarse.error, fine.error) / Math.log2(17 / 9);
  reproduces('apostolatos', 'Pipe, growth of the inner radius', nitsche[1].growth, 1.822222, { relative: 1e-6 });
  reproduces('apostolatos', 'Pipe, H¹ order of Nitsche’s coupling at degree 3', rate(nitsche), 2.8, 'at least');
  expect(rate(lagrange)).toBeGreaterThan(2.8);
  reproduces('apostolatos', 'Pipe, H¹ order of the penalty coupling, which stalls', rate(penalty), 0, {
    absolute: 0.01,
  });
  expect(penalty[1].error).toBeGreaterThan(100 * nitsche[1].error);
});

// Pure bending, equation (53) of Apostolatos et al.
const bent = ([x, y]) => [0.01 * x * y, -0.005 * x * x];
const elastic = { energy: ({ u }) => 0.5 * ddot(sym(u.grad), sym(u.grad)) };
const end = { on: 'right', energy: ({ u }, { x }) => -0.01 * x[1] * u.value[0] };
const misfit = ({ u }, { x }) => u.value.reduce((sum, value, i) => sum + (value - bent(x)[i]) ** 2, 0);

test.each([{ method: 'nitsche', weight: 0.2 }, { method: 'lagrange' }])('%o bends a bar exactly', (options) => {
  const { problem: bar } = weakCoupling(
    problem({
      fields: {
        u: {
          space: looseSpace(
            hanging(),
            (k) => 5 - k,
            (k) => 2 + (k % 2),
          ),
          components: 2,
        },
      },
      terms: [elastic, end],
      prescribed: [{ field: 'u', on: 'left', value: bent }],
    }),
    options,
  );
  expect(Math.sqrt(integrate(bar, solve(bar).state, misfit))).toBeLessThan(1e-12);
});

const gradientError =
  (exact) =>
  ({ u }, { x }) =>
    dot(subtract(u.grad, exact(x)), subtract(u.grad, exact(x)));

test.each(['nitsche', 'lagrange'])('%s keeps the order at cross points and between staggered patches', (method) => {
  const cross = grid([0, 0.55, 1].map((y) => [0, 0.4, 1].map((x) => [x, y])));
  const bricks = [
    [0, 0.3, 1],
    [0, 0.72, 1],
  ].flatMap((xs, j) => grid([j / 2, j / 2 + 0.5].map((y) => xs.map((x) => [x, y]))));
  const exact = ([x, y]) => Math.exp(2 * x) * Math.sin(2 * y);
  const error = gradientError(([x, y]) => [Math.sin(2 * y), Math.cos(2 * y)].map((c) => 2 * Math.exp(2 * x) * c));
  const terms = [{ energy: ({ u }) => 0.5 * dot(u.grad, u.grad) }];
  for (const shapes of [cross, bricks]) {
    const [coarse, fine] = [1, 2].map((n) => {
      const space = looseSpace(shapes, (k) => n * (7 + k), 2);
      const loose = problem({
        fields: { u: { space } },
        terms,
        prescribed: [{ field: 'u', on: 'boundary', value: exact }],
      });
      const { problem: whole } = coupled(loose, method);
      return Math.sqrt(integrate(whole, solve(whole).state, error));
    });
    expect(order(coarse, fine)).toBeGreaterThan(1.9);
  }
});

test('each side gives its own flux, also from a weak form and between volumes', () => {
  const space = looseSpace([box(), box({ origin: [1, 0, 0] })], (k) => 2 + k, 2);
  const layers = problem({
    fields: { u: { space } },
    terms: [
      { on: 'patch0', energy: ({ u }) => 0.5 * dot(u.grad, u.grad) },
      { on: 'patch1', symmetric: true, weak: ({ u }, { u: v }) => 9 * dot(u.grad, v.grad) },
    ],
    prescribed: [
      { field: 'u', on: 'left' },
      { field: 'u', on: 'right', value: 1 },
    ],
  });
  for (const method of ['nitsche', 'lagrange']) {
    const { problem: whole } = coupled(layers, method);
    expect(probe(whole, solve(whole).state, [0.5, 0.3, 0.6], ({ u }) => u.value)).toBeCloseTo(0.45, 11);
  }
});

test('at finite strain, coupled patches deform as glued ones', () => {
  const rubber = (space) =>
    solid({ space, law: neoHooke, supports: [{ on: 'left' }], loads: [{ on: 'right', traction: [0, 0.03] }] }).problem;
  const tip = (body) => probe(body, solve(body, { steps: 2 }).state, [2, 0.9], ({ u }) => u.value[1]);
  const glued = tip(rubber(splines(splineDomain(squares(), { elements: 6 }), { degree: 3 })));
  const loose = rubber(looseSpace(hanging(), (k) => (k ? 4 : 6), 3));
  expect(glued).toBeGreaterThan(0.2);
  for (const method of ['nitsche', 'lagrange']) expect(tip(coupled(loose, method).problem) / glued).toBeCloseTo(1, 3);
});

import { describe, expect, it } from 'vitest';
import {
  add,
  ddot,
  expm,
  grad,
  hessian,
  identity,
  isotropic,
  jacobian,
  logm,
  matmul,
  rotationFromVector,
  scale,
  sqrtm,
  sym,
  trace,
  transpose,
} from 'pistou';
import { directional, expectDigits, memoryOf, modes, sample } from './checks.js';
import { bigEigen, bigExpm, bigFunction, differences, stencil, sum } from './precise.js';

const diagonal = (values) => values.map((x, i) => values.map((_, j) => (i === j ? x : 0)));
const turn = rotationFromVector([0.4, -0.9, 0.6]);
const turned = (values) => sym(matmul(matmul(turn, diagonal(values)), transpose(turn)));
const gaps = [0, 2e-16, 1e-12, 1e-8, 1e-5, 1e-3, 0.02, 0.06, 0.065, 0.12, 0.33, 0.34, 1];
const matrices = [
  identity(3),
  diagonal([4, 4, 1]),
  ...gaps.flatMap((gap) => [turned([1, 1 + gap, 3]), turned([1 + 2 * gap, 1, 1 + gap])]),
  turned([0.2, 1, 9]),
  [[2]],
  diagonal([2, 2]),
  [
    [2, 1e-9],
    [1e-9, 2],
  ],
  [
    [3, 1],
    [1, 0.7],
  ],
  add(scale(3, identity(4)), sym(sample(4, 2))),
];

const ogden = (c) => c.reduce((s, x) => s + x ** 2.5 - 1 / x, 0) + c.reduce((p, x) => p * x) ** -0.5;
const bigOgden = (c) =>
  sum(c.map((x) => x.pow(2).times(x.sqrt()).minus(x.pow(-1)))).plus(
    c
      .reduce((p, x) => p.times(x))
      .sqrt()
      .pow(-1),
  );

const cases = matrices.map((A) => {
  const H = sym(sample(A.length, 1));
  return { A, H, spectra: stencil(A, H).map(bigEigen) };
});
const functions = {
  logm: [logm, (spectrum) => bigFunction(spectrum, (x) => x.ln())],
  sqrtm: [sqrtm, (spectrum) => bigFunction(spectrum, (x) => x.sqrt())],
  expm: [expm, (spectrum) => bigFunction(spectrum, (x) => x.exp())],
  isotropic: [(A) => isotropic(A, ogden), ({ values }) => bigOgden(values)],
};

describe.each(Object.keys(functions))('%s at, near and far from repeated eigenvalues', (name) => {
  const [f, oracle] = functions[name];
  const expected = cases.map(({ spectra }) => differences(spectra.map(oracle)));
  it.each(modes)('%s', (mode) => {
    const derivatives = directional(f, name === 'isotropic' ? 3 : 4, mode);
    cases.forEach(({ A, H }, k) =>
      derivatives
        .slice(0, A.length > 3 ? 3 : 5)
        .forEach((derivative, order) =>
          expectDigits(derivative(A, H), expected[k][order], order > 2 ? 1e-11 : 1e-13, `order ${order} at ${A}`, 1),
        ),
    );
  });
});

describe('expm in unsymmetric directions', () => {
  const points = [
    scale(0, identity(2)),
    [
      [0, 1],
      [0, 0],
    ],
    [
      [0.3, -4],
      [5, 0.1],
    ],
    [
      [1, 0],
      [0.2, -0.999],
    ],
    [
      [1, 2],
      [0.2, -3],
    ],
    scale(0, identity(3)),
    turned([-2, 1, 1]),
    sample(3, 1),
    scale(9, sample(3, 5)),
    sample(4, 3),
  ];
  const expected = points.map((A) => differences(stencil(A, sample(A.length, 7)).map(bigExpm)));
  it.each(modes)('%s', (mode) => {
    const derivatives = directional(expm, 3, mode);
    points.forEach((A, k) =>
      derivatives.forEach((derivative, order) =>
        expectDigits(derivative(A, sample(A.length, 7)), expected[k][order], 1e-13, `order ${order} at ${A}`),
      ),
    );
    const gradient = grad((A) => trace(expm(A)), { mode });
    for (const A of points) expectDigits(gradient(A), transpose(expm(A)), 1e-13);
  });

  it('survives a large decay, and passes on what is not finite', () => {
    expectDigits(expm(diagonal([-2000, 1])), diagonal([0, Math.E]), 1e-13);
    for (const bad of [NaN, Infinity])
      expect(
        expm([
          [1, bad, 0],
          [0, 1, 0],
          [0, 0, 1],
        ])[0][1],
      ).toBeNaN();
  });
});

describe.each(modes)('%s', (mode) => {
  const cubic = (A) => ddot(matmul(sym(A), sym(A)), sym(A));

  it('takes the derivatives of the symmetrised function, in reverse mode too', () => {
    const A = add(diagonal([3, 3, 4]), [
      [0, 1, 0],
      [-1, 0, 0],
      [0, 0, 0],
    ]);
    const cubes = (X) => isotropic(X, (c) => c.reduce((s, x) => s + x ** 3, 0));
    const expected = hessian(cubic, { mode })(A);
    for (const f of [cubes, (X) => trace(expm(scale(3, logm(X)))), (X) => cubic(matmul(sqrtm(X), sqrtm(X)))])
      expectDigits(hessian(f, { mode })(A), expected, 1e-13);
  });

  it('has mixed derivatives in captured parameters', () => {
    // W = Σ (1 ± t)ᵃ + 1, so W_tt = 2a(a − 1) at t = 0.
    const W = (t, a) =>
      isotropic(
        [
          [1, t, 0],
          [t, 1, 0],
          [0, 0, 1],
        ],
        (c) => c.reduce((s, x) => s + x ** a, 0),
      );
    expectDigits(grad(hessian(W), { mode, wrt: 1 })(0, 1.7), 2 * (2 * 1.7 - 1), 1e-13);
    const t = 0.3;
    const a = 1.7;
    const mixed = (x) => x ** (a - 1) * (1 + a * Math.log(x));
    expectDigits(hessian((x) => W(x[0], x[1]), { mode })([t, a])[0][1], mixed(1 + t) - mixed(1 - t), 1e-13);
  });

  it('finds the scale of g by itself', () => {
    const curvature = hessian(
      (t, a, b, k) =>
        isotropic(
          [
            [a, t],
            [t, b],
          ],
          (c) => Math.exp(k * c[0]) - k * c[0] + Math.exp(k * c[1]) - k * c[1],
        ),
      { mode },
    );
    for (const k of [1e-9, 1, 1e9])
      for (const base of [0, 1e-9, 20])
        for (const gap of [1e-14, 1e-9, 1e-4, 0.03, 0.1, 0.3, 2]) {
          const a = base / k;
          const b = (base + gap) / k;
          const expected = (2 * k * Math.exp(k * a) * Math.expm1(k * (b - a))) / (b - a);
          expectDigits(curvature(0, a, b, k), expected, 1e-13, `${[k, base, gap]}`);
        }
  });

  it('is not misled by a kink between the eigenvalues', () => {
    const curvature = (g, a, b) =>
      hessian(
        (t) =>
          isotropic(
            [
              [a, t],
              [t, b],
            ],
            g,
          ),
        { mode },
      )(0);
    const gap = 2 ** -20;
    expectDigits(
      curvature((c) => Math.max(...c), 1, 1 + gap),
      2 / gap,
      1e-13,
    );
    const tension = (c) => Math.max(c[0], 0) ** 2 + Math.max(c[1], 0) ** 2;
    expectDigits(curvature(tension, -gap, 3 * gap), 3, 1e-13);
  });

  it('refuses a fourth derivative of isotropic', () => {
    const fourth = directional(functions.isotropic[0], 4, mode)[4];
    expect(() => fourth(identity(2), identity(2))).toThrow(/up to third order/);
  });

  it.each([logm, sqrtm])('gives only NaN without positive definiteness', (f) => {
    const slopes = jacobian(f, { mode });
    for (const values of [
      [1, 2, -1],
      [-1, -2, -3],
      [1, 0, 1],
      [1, NaN, 1],
    ])
      expect([f(diagonal(values)), slopes(diagonal(values))].flat(4).every(Number.isNaN)).toBe(true);
  });
});

it('keeps the digits of small eigenvalues, in any units', () => {
  const A = [
    [1e-20, 1e-11, 1e-21],
    [1e-11, 1, 1e-11],
    [1e-21, 1e-11, 1e-18],
  ];
  for (const size of [1e-150, 1, 1e150]) {
    const B = scale(size, A);
    const expected = bigFunction(bigEigen(stencil(B, B)[2]), (x) => x.ln());
    expectDigits(logm(B), expected.flat().map(Number), 1e-15);
  }
});

it('compiles without buffers or stacks', () => {
  for (const f of [(A) => trace(logm(A)), (A) => trace(sqrtm(A)), (A) => trace(expm(sym(A))), functions.isotropic[0]])
    expect(memoryOf('hessian', f, identity(3))).toEqual([]);
});

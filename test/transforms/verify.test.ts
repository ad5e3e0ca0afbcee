import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { dualDerivative } from '../../transforms/dual/index.js';
import { InputError } from '../../transforms/errors.js';
import { constant, perturbation } from '../../transforms/intrinsics.js';
import { ddot, dot, matmul } from '../../transforms/math/tensor.js';
import { checkDerivatives, checkWith } from '../../transforms/verify/check.js';
import { randomVector } from '../../transforms/verify/directions.js';

const { abs, cos, exp, floor, hypot, log, max, sin, sqrt, tanh } = Math;
const lines = readFileSync(new URL(import.meta.url), 'utf8').split('\n');
const lineOf = (text) => new RegExp(`verify.test.ts:${lines.findIndex((line) => line.includes(text)) + 1}$`);
const check = (f, x, options = {}) => checkDerivatives(f, [x], options);

function neoHookean(F) {
  const J = F[0][0] * F[1][1] - F[0][1] * F[1][0];
  return 4e5 * (ddot(F, F) / J - 2) + 1e9 * log(J) ** 2;
}

// Smooth at the point, with a first derivative that is not zero.
const awkward = [
  ['nanometres', (r) => 1e-21 * ((3e-10 / r) ** 12 - (3e-10 / r) ** 6), 4e-10],
  ['pascals', (p) => exp(-p / 2e11), 0],
  ['huge', (x) => x ** 3 * log(x), 1e40],
  ['tiny', (x) => 1 / x, 1e-40],
  ['rounded zero', (x) => exp(x) - 1 + x, 1e-20],
  ['fast', (x) => sin(1e6 * x), 1],
  ['periodic in powers of two', (x) => sin(2048 * Math.PI * x), 1],
  ['narrow step', (x) => tanh(1e12 * x), 0],
  ['narrow bump on a slope', (x) => x + x * exp(-((x / 1e-7) ** 2)), 0],
  ['offset', (x) => 1e8 + sin(x), 0.5],
  ['cancellation', (x) => 1e6 + sin(x) - 1e6, 0.5],
  ['near an edge', (x) => log(x - 1), 1 + 1e-8],
  ['near a pole', Math.tan, 1.5707],
  ['on an edge', (x) => x + x ** 2.5, 0],
  ['near a kink', (x) => abs(x - 1) * x, 1 + 1e-7],
  ['near a kink at zero', (x) => max(x, 0) + x, -1e-9],
  ['a narrow ramp', (x) => max(-1, Math.min(1, 1e8 * x)), 0],
  ['a stiff elastic range', (x) => (abs(x) < 1e-5 ? 100 * x : x + 99e-5 * Math.sign(x)), 0],
  ['a series', (x) => (abs(x) < 1e-3 ? 1 + x / 2 + x ** 2 / 6 + x ** 3 / 24 : Math.expm1(x) / x), 0],
  ['steep', (x) => exp(600 * x), 1],
];

describe('smooth functions', () => {
  test.each(awkward)('%s passes', (_, f, x) => {
    const result = check(f, x);
    expect(result, result.message).toMatchObject({ ok: true, order: 2, kinks: [] });
    expect(result.maxError).toBeLessThan(1e-6);
  });

  test.each(awkward)('%s fails when its derivative is 1% off', (_, f, x) => {
    expect(check((y) => f(y) + 0.01 * perturbation(f(y)), x, { order: 1 }).ok).toBe(false);
  });

  test.each([
    ['undeformed', neoHookean, [[1, 0], [0, 1]]],
    ['deformed', neoHookean, [[1.1, 0.2], [-1e-17, 0.9]]],
    ['saturated', (x) => tanh(x) - 1, 25],
    ['identically zero', (x) => sin(x) ** 2 + cos(x) ** 2 - 1, 0.7],
    ['flat', (x) => x ** 8 + sin(x) - x, 0],
    ['squared absolute value', (x) => abs(x) ** 2, 0],
    ['a low power', (x) => x ** 2.05, 0],
    ['mixed units', (p) => (p.E * p.t ** 3) / (1 - p.nu ** 2), { E: 2e11, t: 1e-4, nu: 0.499999, name: 'steel' }],
  ])('%s passes', (_, f, x) => {
    const result = check(f, x);
    expect(result, result.message).toMatchObject({ ok: true, order: 2, kinks: [] });
  }); // prettier-ignore
});

test('a nearly incompressible law passes at every small strain, where its terms cancel', () => {
  const gent = (F, { mu, Jm, kappa }) => {
    const J = F[0][0] * F[1][1] - F[0][1] * F[1][0];
    return -0.5 * mu * Jm * log(1 - (ddot(F, F) / J - 2) / Jm) + 0.5 * kappa * (J - 1) ** 2;
  };
  for (let digits = 1; digits <= 16; digits++) {
    const [a, b, c, d] = randomVector(4, digits).map((r) => r * 10 ** -digits);
    const F = [[1 + a, b], [c, 1 + d]]; // prettier-ignore
    for (const wrt of [0, 1]) {
      const result = checkDerivatives(gent, [F, { mu: 0.3, Jm: 80, kappa: 500 }], { wrt });
      expect(result, result.message).toMatchObject({ ok: true, order: 2, kinks: [] });
    }
  }
});

describe('wrong derivatives', () => {
  function expm(M) {
    if (sqrt(ddot(M, M)) < 1e-12) return M.map((row, i) => row.map((_, j) => +(i === j)));
    const square = matmul(M, M);
    return M.map((row, i) => row.map((entry, j) => +(i === j) + entry + square[i][j] / 2));
  }

  test.each([0, 1e-13])('a shortcut for small matrices, at %d', (size) => {
    const { ok, failures } = check(expm, [[size, 0], [0, 0]]); // prettier-ignore
    expect(ok).toBe(false);
    expect(failures.map(({ entry }) => entry)).toContain('[0][1][0][1]');
    for (const { where } of failures) expect(where).toMatch(lineOf('< 1e-12) return M'));
  });

  test.each([
    ['equality', (x) => (x === 0 ? 0 : x * 3), 0, 1],
    ['equality elsewhere', (x) => (x === 1 ? 1 : x ** 3), 1, 1],
    ['truthiness', (x) => x && 3 * x, 0, 1],
    ['removable singularity', (x) => (x === 0 ? 1 : (exp(x) - 1) / x), 0, 1],
    ['short series', (x) => (abs(x) < 1e-4 ? 1 : sin(x) / x), 0, 2],
    ['wrong series', (x) => (x * x < 1e-16 ? 1 + x + x * x : exp(x)), 0, 2],
    ['two inputs at once', ([x, y]) => (x === 0 || y === 0 ? 0 : x * y), [0, 0], 2],
  ])('%s', (name, f, x, order) => {
    const { ok, failures, maxError } = check(f, x);
    expect([ok, failures[0]?.order]).toEqual([false, order]);
    expect(failures[0].where).toMatch(lineOf(`['${name}',`));
    expect(failures[0].message).toContain('on this line');
    expect(maxError).toBeGreaterThan(0.1);
  });

  test('a harmless branch is not blamed', () => {
    const f = ({ mu }) => {
      const sinc = mu === 0 ? 1 : sin(mu) / mu;
      const lost = mu === 0 ? 0 : 2 * mu;
      return sinc + lost + (mu > 0 ? mu : mu * 1);
    };
    expect(check(f, { mu: 0 }).failures).toMatchObject([
      { entry: '.mu', where: expect.stringMatching(lineOf('const lost')) },
    ]);
  });

  test('a value held constant', () => {
    expect(check((x) => x * constant(x), 2).message).toMatch(/is 2, but finite differences give 4\. No branch/);
    expect(check((x) => x + constant(exp(x) - 1), 0).ok).toBe(false);
    expect(check((x) => constant(x) ** 2, 0).taylor).toMatchObject({ ok: false, order: expect.closeTo(2) });
    expect(check((x) => abs(x) + constant(10 * x), 0).ok).toBe(false);
  });

  test.each([['jvp', 'tangent'], ['vjp', 'adjoint']])('a fault in the generated %s', (kind, name) => {
    const f = ([x, y]) => [x * y, x + y];
    const spoilt = ([x, y]) => [x * y, x + 1.0001 * y];
    const generate = (derivative) => dualDerivative(derivative.kind === kind ? { ...derivative, f: spoilt } : derivative);
    expect(checkWith(generate, f, [[2, 3]], {}).failures[0]).toMatchObject({
      entry: '[1][1]',
      message: expect.stringContaining(`1.0001 in generated ${name} code`),
    });
  }); // prettier-ignore

  test('a value that is not finite', () => {
    expect(check((J) => log(J), -1)).toMatchObject({ ok: false, message: expect.stringContaining('Math.log(-1)') });
  });
});

test.each([
  ['abs', (x) => abs(x), 0, 'kink', 1],
  ['max', ([x, y]) => max(x, y), [2, 2], 'kink', 1],
  ['if', (x) => (x > 1 ? 3 * x - 2 : x), 1, 'kink', 1],
  ['contact', (x) => (x > 0 ? x * x : 0), 0, 'kink', 2],
  ['norm', (x) => sqrt(dot(x, x)), [0, 0], 'singular', 1],
  ['hypot', (x) => hypot(...x), [0, 0], 'singular', 1],
  ['root', (x) => sqrt(x), 0, 'singular', 1],
  ['power', (x) => x ** 1.5, 0, 'singular', 2],
  ['jump', (x) => (x >= 1 ? x + 1 : x), 1, 'discontinuity', 1],
  ['floor', (x) => floor(x) * x, 3, 'discontinuity', 1],
])('a point without a derivative is no bug: %s', (name, f, x, kind, order) => {
  const { ok, kinks, message } = check(f, x);
  expect(ok, message).toBe(true);
  expect(kinks[0]).toMatchObject({ kind, order, where: expect.stringMatching(lineOf(`['${name}', (`)) });
});

test('many inputs are checked along random directions, and a fault is still found by entry', () => {
  const x = Float64Array.from({ length: 2000 }, (_, i) => sin(i - 1234));
  const energy = (u) => u.reduce((sum, entry, i) => sum + entry + (i ? (entry - u[i - 1]) ** 4 : 0), 0);
  expect(check(energy, x)).toMatchObject({ ok: true, order: 2 });
  const sparse = (u) => u.reduce((sum, entry) => (entry === 0 ? sum : sum + exp(entry) - 1), 0);
  expect(check(sparse, x).failures).toMatchObject([
    { entry: '[1234]', where: expect.stringMatching(lineOf('const sparse')) },
  ]);
});

test('options', () => {
  const k = 1;
  const f = (a, x) => (x === k ? a : a * x);
  expect(checkDerivatives(f, [2, 1]).ok).toBe(true);
  expect(checkDerivatives(f, [2, 1], { wrt: 1 }).ok).toBe(false);
  expect(checkDerivatives(f, [2, 1], { wrt: 1, scope: { k: 5 } }).ok).toBe(true);
  const slightly = (x) => x + 1e-4 * constant(x);
  expect([check(slightly, 1).ok, check(slightly, 1, { tolerance: 1e-3 }).ok]).toEqual([false, true]);
  for (const bad of [{ order: 3 }, { wrt: 1 }, { tolerance: 0 }, { step: 1 }]) {
    expect(() => check(slightly, 1, bad)).toThrow(InputError);
  }
});

test('a dead zone around zero is no shortcut', () => {
  for (const width of [1e-5, 1e-2]) {
    const slack = (x) => (Math.abs(x) < width ? 0 : 3 * (x - Math.sign(x) * width));
    expect(checkDerivatives(slack, [0]).ok).toBe(true);
  }
});

test('a side that is flat until a distant ramp makes a kink', () => {
  const ramps = (x) => (x < 1 - 1e-13 ? 3 - x : 2 + 2 * Math.min(1, Math.max(0, 1000 * (x - 1.0005))));
  expect(checkDerivatives(ramps, [1])).toMatchObject({ ok: true, kinks: [{ kind: 'kink' }] });
});

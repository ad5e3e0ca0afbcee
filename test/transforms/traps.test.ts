// Faults that sit at the undeformed state, where every solve starts and random points never land.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  add,
  checkDerivatives,
  dot,
  expm,
  grad,
  hessian,
  identity,
  isotropic,
  jacobian,
  jvp,
  logm,
  norm,
  rotationFromVector,
  scale,
  solveLocal,
  SolveError,
  sqrtm,
  vectorFromRotation,
} from 'pistou';
import { expectClose } from './close.js';

const I = identity(3);
const H = [
  [0, 1, 0],
  [1, 0, 0],
  [0, 0, 0],
];
const double = [
  [4, 0, 0],
  [0, 4, 0],
  [0, 0, 1],
];
const origin = [0, 0, 0];

/** Matches a message that names the line of this file that holds `code`. */
function lineOf(code) {
  const lines = readFileSync(new URL(import.meta.url), 'utf8').split('\n');
  return new RegExp(`traps\\.test\\.ts:${lines.findIndex((line) => line.includes(code)) + 1}\\b`);
}

describe.each(['transform', 'dual'])('%s', (mode) => {
  const first = (f) => jacobian(f, { mode });
  const second = (f) => hessian(f, { mode });

  it('repeated eigenvalues', () => {
    const W = (t) => isotropic(add(I, scale(t, H)), (c) => c.reduce((sum, x) => sum + x ** 1.5, 0));
    expectClose([first(W)(0), second(W)(0)], [0, 1.5], 1e-14);
    const volume = (t) => isotropic(add(double, scale(t, H)), (c) => c[0] * c[1] * c[2]);
    expectClose([first(volume)(0), second(volume)(0)], [0, -2], 1e-14);
  });

  it('matrix functions at repeated eigenvalues', () => {
    expectClose(jvp(logm, { mode })(H, I), H, 1e-15);
    expectClose(jvp(logm, { mode })(H, double), scale(1 / 4, H), 1e-15);
    expectClose(jvp(sqrtm, { mode })(H, I), scale(1 / 2, H), 1e-15);
    expectClose(jvp(sqrtm, { mode })(H, double), scale(1 / 4, H), 1e-15);
  });

  it('the exponential at zero', () => {
    for (const n of [2, 3, 4]) {
      const E = identity(n).map((row, i) => row.map((_, j) => 1 + i - 3 * j));
      expectClose(jvp(expm, { mode })(E, scale(0, E)), E, 1e-15);
    }
    expectClose(second((t) => expm(scale(t, H)))(0), [[1, 0, 0], [0, 1, 0], origin], 1e-15);
  });

  it('powers at zero', () => {
    expect([first((x) => x ** 0)(0), second((x) => x ** 1)(0), first(second((x) => x ** 2))(0)]).toEqual([0, 0, 0]);
    expect([first((x) => x ** 2.5)(0), second((x) => x ** 2.5)(0)]).toEqual([0, 0]);
    const exponents = [0, 1, 2, 2.5];
    expect(exponents.map((n) => first(Math.pow)(0, n))).toEqual([0, 1, 0, 0]);
    expect(exponents.map((n) => second((x, y) => x ** y)(0, n))).toEqual([0, 0, 2, 0]);
  });

  it('a zero or negative base', () => {
    const rosenbrock = ([x, y]) => (1 - x) ** 2 + 100 * (y - x ** 2) ** 2;
    expectClose(
      second(rosenbrock)([0, 0]),
      [
        [2, 0],
        [0, 200],
      ],
      0,
    );
    expectClose([first((x, n) => x ** n)(-2, 3), second((x) => x ** -2)(-2)], [12, 6 / 16], 1e-15);
  });

  it('a squared norm', () => {
    for (const f of [(x) => Math.sqrt(dot(x, x)) ** 2, (x) => norm(x) ** 2]) {
      expectClose(first(f)(origin), origin, 0);
      expectClose(second(f)(origin), scale(2, I), 0);
    }
    const cosine = (x) => Math.cos(Math.sqrt(dot(x, x)));
    expect(() => second(cosine)(origin)).toThrow(SolveError);
    expect(() => second(cosine)(origin)).toThrow(lineOf('const cosine ='));
    const squared = (x) => norm(x) * norm(x);
    expect(() => second(squared)(origin)).toThrow(lineOf('const squared ='));
  });

  it('zero rotation', () => {
    expect(first(rotationFromVector)(origin)[1][0][2]).toBe(1);
    expect(second(rotationFromVector)(origin)[0][0][2][2]).toBe(-1);
    expectClose(first((theta) => vectorFromRotation(rotationFromVector(theta)))(origin), I, 1e-15);
  });

  it('NaN from the branch not taken', () => {
    const root = (x) => (x > 0.5 ? Math.sqrt(x) : 1);
    expect([0, -1, 4].map((x) => grad(root, { mode })(x))).toEqual([0, 0, 0.25]);
    const computedFirst = (x) => {
      const entropy = x * Math.log(x);
      return x > 0 ? entropy : 2 * x;
    };
    expect([0, -1, 1].map((x) => grad(computedFirst, { mode })(x))).toEqual([2, 2, 1]);
  });

  it('nested derivatives', () => {
    expect(first((x) => x * grad((y) => x + y, { mode })(1))(1)).toBe(1);
    expect(first((x) => x * grad((y) => x * y * y, { mode })(x))(1)).toBe(6);
  });

  it('a guess that has already converged', () => {
    const root = (a) => solveLocal((y) => y * y - a, 2);
    expect([first(root)(4), second(root)(4)]).toEqual([1 / 4, -1 / 32]);
    const pair = (a) => solveLocal(([u, v]) => [Math.expm1(u) - a, v - u * u], [0, 0]);
    expectClose(
      [first(pair)(0), second(pair)(0)],
      [
        [1, 0],
        [-1, 2],
      ],
      1e-15,
    );
  });

  it('aliases', () => {
    const squares = (x) => {
      const buffer = new Float64Array(x.length);
      const other = buffer;
      for (let i = 0; i < x.length; i++) buffer[i] = x[i] ** 2;
      return other.reduce((sum, y) => sum + y, 0);
    };
    expect(first(squares)([1, 2, 3])).toEqual([2, 4, 6]);
    const sharedRows = (x) => {
      const rows = new Array(2).fill([0]);
      rows[0][0] = x * x;
      rows[1][0] *= x;
      return rows[0][0];
    };
    expect(first(sharedRows)(2)).toBe(12);
  });

  it('overflow inside a rule', () => {
    const tanh = (x) => Math.tanh(x);
    expectClose([first(tanh)(800), second(tanh)(800), first(tanh)(-800)], [0, 0, 0], 0);
    expect(first((x) => Math.asinh(x))(1e200) * 1e200).toBeCloseTo(1, 14);
    expect(first((x) => Math.hypot(x, x))(1e200)).toBeCloseTo(Math.SQRT2, 14);
  });

  it('a shortcut that kills the derivative', () => {
    const exponential = (M) => {
      if (norm(M) < 1e-12) return identity(2);
      return expm(M);
    };
    const scaled = (x) => {
      if (x === 0) return 0;
      return x * 3;
    };
    const matrix = checkDerivatives(exponential, [scale(0, identity(2))], { mode });
    const scalar = checkDerivatives(scaled, [0], { mode });
    expect([matrix.ok, scalar.ok]).toEqual([false, false]);
    expect(matrix.message).toMatch(lineOf('norm(M) < 1e-12'));
    expect(scalar.message).toMatch(lineOf('(x === 0)'));
    expect(first(scaled)(0)).toBe(0);
    expect(checkDerivatives(expm, [scale(0, I)], { mode }).ok).toBe(true);
  });

  it('no derivative exists', () => {
    const length = (x) => norm(x);
    const absolute = (x) => Math.abs(x);
    const larger = (x) => Math.max(x[0], x[1]);
    for (const [f, x, code] of [
      [length, origin, 'const length ='],
      [absolute, 0, 'const absolute ='],
      [larger, [1, 1], 'const larger ='],
    ]) {
      const { ok, kinks } = checkDerivatives(f, [x], { mode });
      expect(ok).toBe(true);
      expect(kinks[0].message).toMatch(lineOf(code));
    }
    expect([first(absolute)(0), first(larger)([1, 1])]).toEqual([0, [1, 0]]);
    expect(() => first(length)(origin)).toThrow(SolveError);
  });

  it.each([1, 2000])('a captured value changes after %d calls', (calls) => {
    let k = 2;
    let law = (x) => 2 * x;
    let list = [2];
    const record = { k: 2, inner: { k: 1 } };
    const helper = (x) => k * x;
    const slopes = [
      (x) => k * x,
      (x) => helper(x),
      (x) => list.reduce((sum, c) => sum + c * x, 0),
      (x) => record.k * record.inner.k * x,
      (x) => law(x),
    ].map((f) => grad(f, { mode }));
    for (const slope of slopes) for (let i = 0; i < calls; i++) slope(1);
    const now = () => slopes.map((slope) => slope(1));
    expect(now()).toEqual([2, 2, 2, 2, 2]);
    k = 3;
    list[0] = 3;
    record.k = 3;
    law = (x) => 3 * x;
    expect(now()).toEqual([3, 3, 3, 3, 3]);
    k++;
    list.push(1);
    record.inner = { k: 2 };
    law = Math.exp;
    expect(now()).toEqual([4, 4, 4, 6, Math.E]);
    list = [7];
    expect(now()[2]).toBe(7);
  });

  it('Newton diverges', () => {
    const root = (a) => solveLocal((y) => Math.atan(y) - a, 2);
    expectClose([root(0), first(root)(0)], [0, 1], 1e-15);
    expect(() => first(root)(2)).toThrow(SolveError);
  });
});

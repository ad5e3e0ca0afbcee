import { describe, expect, test } from 'vitest';
import { grad, hessian, hvp, jacobian, jvp, valueAndGrad, vjp } from '../../transforms/derivatives.js';
import { atOrder, constant, derivativeOrder, perturbation } from '../../transforms/intrinsics.js';
import { dot } from '../../transforms/math/tensor.js';

const mode = 'dual';
const d = (f) => grad(f, { mode });
const dd = (f) => hessian(f, { mode });
const relative = (actual, expected) => Math.abs(actual / expected - 1);

describe('rules', () => {
  test('powers at zero and negative bases', () => {
    expect([d((x) => x ** 0)(0), dd((x) => x ** 1)(0), d(dd((x) => x ** 2))(0)]).toEqual([0, 0, 0]);
    expect([d((x) => x ** 2.5)(0), dd((x) => Math.pow(x, 2.5))(0), dd((x) => x ** 3)(-2)]).toEqual([0, 0, -12]);
    expect(dd(([x, y]) => (1 - x) ** 2 + 100 * (y - x ** 2) ** 2)([0, 0]).flat()).toEqual(
      [2, 0, 0, 200].map((entry) => expect.closeTo(entry, 14)),
    );
    expect(d((y) => 0 ** y)(1.5)).toBe(0);
    expect(dd(([x, y]) => x ** y)([0, 2]).flat()).toEqual([2, 0, 0, 0]);
  });

  test('no rule overflows where the derivative is finite', () => {
    expect([d(Math.tanh)(800), Math.abs(dd(Math.tanh)(800))]).toEqual([0, 0]);
    expect(relative(d(Math.tanh)(30), 4 * Math.exp(-60))).toBeLessThan(1e-14);
    expect(relative(d((x) => Math.hypot(x, 4e200))(3e200), 0.6)).toBeLessThan(1e-15);
    expect(relative(d((y) => Math.atan2(y, 1e-200))(1e-200), 5e199)).toBeLessThan(1e-15);
    for (const f of [Math.asinh, Math.acosh]) expect(relative(d(f)(1e200), 1e-200)).toBeLessThan(1e-15);
    expect(relative(d((x) => 1e300 / x)(1e200), -1e-100)).toBeLessThan(1e-15);
    expect(relative(d((x) => 1 / (1e-200 * x))(1), -1e200)).toBeLessThan(1e-15);
  });

  test('conventions at kinks and steps', () => {
    expect([d(Math.abs)(0), d(Math.abs)(-2)]).toEqual([0, -1]);
    expect(d(([x, y]) => Math.max(x, y) + 10 * Math.min(5, y, x))([1, 1])).toEqual([1, 10]);
    expect(d((x) => Math.floor(x) + Math.ceil(x) + Math.round(x) + Math.sign(x) + (x | 0) + ~x)(1.3)).toBe(0);
    expect(valueAndGrad(([a, b]) => a % b, { mode })([-7, 2])).toEqual({ value: -1, gradient: [1, 3] });
  });

  test('an infinite slope stays in its own entry, and a branch not taken has none', () => {
    expect(d(([x, y]) => Math.sqrt(x) + y)([0, 1])).toEqual([Infinity, 1]);
    expect(d((x) => x * (1 + Math.sqrt(0)))(2)).toBe(1);
    expect(dd(Math.sqrt)(0)).toBe(-Infinity);
    expect([0, -1].map((x) => d((y) => (y > 0.5 ? Math.sqrt(y) : 1))(x))).toEqual([0, 0]);
    expect(d(Math.log)(-1)).toBeNaN();
  });

  test('a squared root has the derivatives of its radicand', () => {
    const norm = (x) => ({ length: Math.sqrt(dot(x, x)) });
    expect(dd((x) => norm(x).length ** 2)([0, 0]).flat()).toEqual([2, 0, 0, 2]);
    expect(d((x) => Math.pow(Math.sqrt(3 * x), 2))(0)).toBe(3);
  });
});

describe('kinds and shapes', () => {
  const f = ([x, y], k) => ({ p: k * x * y, q: [x * x, y], label: 'out' });

  test('output indices come first, then input indices', () => {
    expect(jacobian(f, { mode })([2, 3], 5)).toEqual({ p: [15, 10], q: [[4, 0], [0, 1]] }); // prettier-ignore
    expect(jacobian(f, { mode, wrt: 1 })([2, 3], 5)).toEqual({ p: 6, q: [0, 0] });
    expect(dd(f)([2, 3], 5).p.flat()).toEqual([0, 5, 5, 0]);
    expect(jvp(f, { mode })([1, 10], [2, 3], 5)).toEqual({ p: 115, q: [4, 10] });
    expect(vjp(f, { mode })({ q: [10, 100], p: 1 }, [2, 3], 5)).toEqual([55, 110]);
    expect(hvp(([x, y]) => x * x * y, { mode })([1, 10], [2, 3])).toEqual([46, 4]);
  });

  test('Float64Arrays and records keep their kind', () => {
    const x = Float64Array.of(1, 2);
    expect(d((y) => dot(y, y))(x)).toStrictEqual(Float64Array.of(2, 4));
    expect(dd((y) => dot(y, y))(x)).toStrictEqual([Float64Array.of(2, 0), Float64Array.of(0, 2)]);
    const law = (p) => (p.on && p.kind === 'cubic' ? p.mu ** 3 : 0);
    expect(d(law)({ kind: 'cubic', on: true, mu: 2 })).toStrictEqual({ mu: 12 });
  });

  test('arguments are not mutated', () => {
    const args = [[2], { k: Float64Array.of(3) }];
    const overwriting = (x, p) => {
      p.k[0] *= x[0];
      x[0] *= p.k[0];
      return x[0];
    };
    expect(d(overwriting)(...args)).toEqual([12]);
    expect(args).toEqual([[2], { k: Float64Array.of(3) }]);
  });
});

describe('nesting', () => {
  test('perturbations are not confused', () => {
    expect(d((x) => x * grad((y) => x + y)(1))(1)).toBe(1);
    expect(d((x) => grad((y) => y * grad((z) => x * y * z * z)(y))(x))(2)).toBe(72);
    const cube = grad((y) => y ** 3);
    expect(dd((x) => x * cube(x))(2)).toBe(36);
  });

  test('a value that leaves an inner derivative keeps the outer one', () => {
    const f = (x) => {
      let kept = 0;
      const keeping = (y) => {
        kept = x * y * y;
        return kept;
      };
      return grad(keeping)(3) * kept;
    };
    expect(d(f)(2)).toBe(216);
  });

  test('intrinsics', () => {
    expect(dd((x) => x * x * constant({ x }).x)(3)).toBe(6);
    expect(valueAndGrad((x) => perturbation([x * x])[0], { mode })(3)).toEqual({ value: 0, gradient: 6 });
    const order = (x) => x * derivativeOrder();
    expect([d(order)(1), dd((x) => x * order(x))(1), hvp((x) => x * order(x), { mode })(1, 1)]).toEqual([1, 4, 4]);
    expect(d((x) => x * atOrder(5, () => grad(order)(1)) + order(x))(1)).toBe(7);
  });

  test('a Newton loop with a nested Jacobian, twice in nine inputs', () => {
    // yᵢ² = aᵢ s with s = Σ a, so that Σ yᵢ² = s² and every second derivative is 2.
    const energy = (a) => {
      const s = a.reduce((sum, entry) => sum + entry);
      const residual = (y) => y.map((entry, i) => entry * entry - a[i] * s);
      let y = a.map(() => 5);
      for (let step = 0; step < 10; step++) {
        const r = residual(y);
        const J = jacobian(residual)(y);
        y = y.map((entry, i) => entry - r[i] / J[i][i]);
      }
      return dot(y, y);
    };
    for (const entry of dd(energy)([1, 2, 3, 1, 2, 3, 1, 2, 3]).flat()) expect(entry).toBeCloseTo(2, 12);
  });
});

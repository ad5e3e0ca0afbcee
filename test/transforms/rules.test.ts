import { all, create } from 'mathjs';
import { describe, expect, test } from 'vitest';
import { grad, hessian, hvp, jvp, valueAndGrad, vjp } from 'pistou';

const big = create(all, { number: 'BigNumber', precision: 80 });
const h = big.bignumber('1e-15');
const relative = (actual, expected) => Math.abs(actual - expected) / (Math.abs(expected) || 1);
const unary =
  'sqrt cbrt exp expm1 log log2 log10 log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh abs';
const pointsOf = (name) => {
  if (name === 'acosh') return [1.375, 40];
  return /sqrt|log(2|10)?$/.test(name) ? [0.375, 40] : [0.375, -0.984375];
};

const modes = {
  adjoint: (f) => grad(f),
  tangent: (f) => (x) => jvp(f)(1, x),
  duals: (f) => grad(f, { mode: 'dual' }),
};

test.each(unary.split(' '))('%s agrees with BigNumber to third order', (name) => {
  for (const x of pointsOf(name)) {
    const values = [-2, -1, 0, 1, 2].map((k) => big[name](big.bignumber(x).plus(h.times(k))));
    // prettier-ignore
    const wanted = [[0, -0.5, 0, 0.5, 0], [0, 1, -2, 1, 0], [-0.5, 1, 0, -1, 0.5]].map((weights, k) =>
      Number(weights.reduce((sum, w, i) => sum.plus(values[i].times(w)), big.bignumber(0)).div(h.pow(k + 1))),
    );
    for (const [mode, d] of Object.entries(modes))
      [d(Math[name]), d(d(Math[name])), d(d(d(Math[name])))].forEach((derivative, k) =>
        expect(relative(derivative(x), wanted[k]), `${mode}, order ${k + 1} at ${x}`).toBeLessThan(
          k < 2 ? 1e-14 : 1e-13,
        ),
      );
  }
});

describe.each(['transform', 'dual'])('in mode %s', (mode) => {
  test.each([
    ['pow(x, y)', ([x, y]) => x ** y],
    ['x^-2.5 * y^7', ([x, y]) => x ** -2.5 * y ** 7],
    ['atan2(x, y)', ([x, y]) => Math.atan2(x, y)],
    ['sqrt(x^2 + y^2 + 4)', ([x, y]) => Math.hypot(x, 2, y)],
    ['x / y', ([x, y]) => x / y],
    ['x * mod(3 x, y)', ([x, y]) => x * ((3 * x) % y)],
  ])('%s has the derivatives that BigNumber gives', (formula, f) => {
    const at = (i, j) => big.evaluate(formula, { x: h.times(i).plus(1.375), y: h.times(j).plus(0.75) });
    const slopes = [at(1, 0).minus(at(-1, 0)), at(0, 1).minus(at(0, -1))].map((change) => Number(change.div(h)) / 2);
    const mixed = at(1, 1).plus(at(-1, -1)).minus(at(1, -1)).minus(at(-1, 1)).div(h.pow(2)).div(4);
    grad(f, { mode })([1.375, 0.75]).forEach((slope, k) => expect(relative(slope, slopes[k])).toBeLessThan(1e-14));
    const H = hessian(f, { mode })([1.375, 0.75]);
    for (const entry of [H[0][1], H[1][0]]) expect(relative(entry, Number(mixed))).toBeLessThan(1e-14);
  });

  test('conventions at kinks and steps', () => {
    const d = (f, x) => grad(f, { mode })(x);
    expect([d(Math.abs, 0) + 0, d(Math.sqrt, 0), d((x) => Math.round(x) + Math.sign(x), 0.5)]).toEqual([
      0,
      Infinity,
      0,
    ]);
    expect(d(([x, y]) => Math.max(x, y) + 10 * Math.min(5, y, x), [1, 1])).toEqual([1, 10]);
    expect(d((x) => Math.max(...x), [1, 2, 2])).toEqual([0, 1, 0]);
  });

  test('a function without a value has no derivative', () => {
    expect(grad(Math.log, { mode })(-1)).toBeNaN();
    expect(hessian(([x, y]) => Math.log(x) + y, { mode })([-1, 1]).flat()).toEqual([NaN, NaN, NaN, NaN]);
    expect(jvp((x) => [Math.log(x), 2 * x], { mode })(1, -1)).toEqual([NaN, 2]);
  });

  describe.each([5, 1500])('with %i inputs', (n) => {
    const x = Array.from({ length: n }, (_, i) => i);
    const sum = (list) => list.reduce((s, v) => s + v, 0);

    test('a missing derivative is traced to its line', () => {
      const f = (y) => y[1] + Math.hypot(y[0], y[3] - 3);
      for (const run of [() => grad(f, { mode })(x), () => hvp(f, { mode })(x, x)])
        expect(run).toThrow(/rules\.test\.ts:\d+: Math\.hypot\(0, 0\) has no finite derivative/);
    });

    test('an infinite slope that is not used does no harm', () => {
      const roots = (y) => y.map((v) => Math.sqrt(v));
      const gradient = grad((y) => sum(roots(y).slice(1)), { mode })(x);
      expect([gradient[0], gradient[1], gradient[4]]).toEqual([0, 0.5, 0.25]);
      expect(vjp(roots, { mode })(x, x).slice(0, 2)).toEqual([0, 0.5]);
    });

    test('a NaN value fills the gradient', () => {
      const { value, gradient } = valueAndGrad((y) => sum(y) + Math.log(y[1] - 2), { mode })(x);
      expect([value, ...gradient].every(Number.isNaN)).toBe(true);
    });
  });
});

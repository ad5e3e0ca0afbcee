import { describe, expect, test } from 'vitest';
import { grad, hessian, hvp, jacobian, jvp, valueAndGrad, vjp } from 'pistou';
import { expectClose } from './close.js';
import { programs } from './programs.js';

const wave = (n, phase) => Array.from({ length: n }, (_, i) => 0.95 * Math.sin(1.7 * i + phase));
const dot = (a, b) => a.reduce((sum, v, i) => sum + v * b[i], 0);

describe.each([5, 100, 300])('with %i inputs', (n) => {
  test.each(Object.entries(programs))('%s agrees with duals and differences', (_, f) => {
    const both = valueAndGrad(f);
    const along = jvp(f);
    const curvature = hvp(f);
    const reverseTwice = grad((x, v) => dot(grad(f)(x), v));
    for (const phase of [0.4, 4]) {
      const x = wave(n, phase);
      const v = wave(n, 2);
      const { value, gradient } = both(x);
      expectClose(value, f([...x]));
      const slope = jvp(f, { mode: 'dual' })(v, x);
      expectClose(dot(gradient, v), slope, 1e-10);
      expectClose(along(v, x), slope, 1e-10);
      const at = (h) => f(x.map((xi, i) => xi + h * v[i]));
      expectClose((at(1e-7) - at(-1e-7)) / 2e-7, slope, 1e-4);

      const second = jvp((y) => jvp(f)(v, y), { mode: 'dual' })(v, x);
      expectClose(dot(curvature(v, x), v), second, 1e-9);
      expectClose(dot(reverseTwice(x, v), v), second, 1e-9);
      expect(x).toEqual(wave(n, phase));
    }
  });
});

describe('shapes', () => {
  const f = ({ a, b, name }) => a * b[0][1] ** 2 * name.length;
  const at = { a: 2, b: [[1, 3]], name: 'x' };

  test('a gradient has the shape of its argument', () => {
    expect(grad(f)(at)).toEqual({ a: 9, b: [[0, 12]] });
    expect(grad((x) => x[0] * x[1])(Float64Array.of(2, 3))).toEqual(Float64Array.of(3, 2));
    expect(grad((x, y) => x * y * y, { wrt: 1 })(2, 3)).toBe(12);
  });

  test('output indices come first', () => {
    const g = (x) => ({ u: [x[0] * x[1], x[2]], w: x[0] ** 2 });
    // prettier-ignore
    expect(jacobian(g)([2, 3, 4])).toEqual({ u: [[3, 2, 0], [0, 0, 1]], w: [4, 0, 0] });
    expect(hessian(f)(at).b[0][1]).toEqual({ a: 6, b: [[0, 4]] });
    expect(vjp(g)({ u: [1, 10], w: 100 }, [2, 3, 4])).toEqual([403, 2, 10]);
  });

  test('one function serves several shapes', () => {
    const g = grad((x) => (typeof x === 'number' ? x * x : x.reduce((s, v) => s + v * v, 0)));
    expect([g(2), g([1, 2]), g([1, 2, 3]), g(5)]).toEqual([4, [2, 4], [2, 4, 6], 10]);
  });

  test('a whole number among the other arguments may set the depth of a recursion', () => {
    const power = (x, n) => (n ? x * power(x, n - 1) : 1);
    const g = grad(power);
    expect([g(2, 3), g(2, 5)]).toEqual([12, 80]);
  });

  test('long nested arrays and records', () => {
    const points = Array.from({ length: 500 }, (_, i) => ({ m: i, x: [1, 2] }));
    const g = grad((all) => all.reduce((s, { m, x }) => s + m * x[0] * x[1], 0))(points);
    expect(g[7]).toEqual({ m: 2, x: [14, 7] });
    const swapped = grad((rows) => {
      [rows[0], rows[1]] = [rows[1], rows[0]];
      return rows[0][1] ** 2;
    });
    expect(swapped(points.map(({ m }) => [0, m])).slice(0, 2)).toEqual([[0, 0], [0, 2]]); // prettier-ignore
  });

  test('wide Jacobians and Hessians', () => {
    const x = wave(300, 0);
    const H = hessian(programs.rosenbrock)(x);
    expectClose([H[5][5], H[5][6], H[5][7]], [202 + 1200 * x[5] ** 2 - 400 * x[6], -400 * x[5], 0]);
    const J = jacobian(([a, b]) => Array.from({ length: 5000 }, (_, i) => a * b * i))([2, 3]);
    expect([J.length, J[10]]).toEqual([5000, [30, 20]]);
    expectClose(jacobian((y) => [y[0] * y[299], y[1]])(x)[0][299], x[0]);
  });

  test('a loop over a million inputs stays a loop', () => {
    const g = grad(programs.rosenbrock)(new Float64Array(1e6).fill(2));
    expect([g[0], g[500_000], g[999_999]]).toEqual([1602, 1202, -400]);
  });
});

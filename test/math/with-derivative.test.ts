import { describe, expect, it } from 'vitest';
import { grad, hessian, jacobian, solveLinear, withDerivative } from 'pistou';
import { directional, expectDigits, modes } from './checks.js';

// Rounding has no slope of its own, so any derivative must come from the rule.
const rounded = (x) => Math.round(x * 2 ** 52) / 2 ** 52;

describe.each(modes)('%s', (mode) => {
  it('nests through a rule that calls the function itself', () => {
    const tan = withDerivative(
      (x) => rounded(Math.tan(x)),
      (x, dx) => (1 + tan(x) ** 2) * dx,
    );
    directional(tan, 5, mode).forEach((derivative, order) =>
      expectDigits(derivative(Math.PI / 4, 1), [1, 2, 4, 16, 80, 512][order], 1e-14),
    );
  });

  it('takes and returns arrays and records', () => {
    const plain = ({ a, v }) => ({ sum: a * v[0] ** 2, list: [Math.exp(v[1]), a] });
    const ruled = withDerivative(
      ({ a, v }) => plain({ a: rounded(a), v: v.map(rounded) }),
      ({ a, v }, d) => ({ sum: d.a * v[0] ** 2 + 2 * a * v[0] * d.v[0], list: [Math.exp(v[1]) * d.v[1], d.a] }),
    );
    const x = { a: 3, v: Float64Array.of(2, 0.5) };
    expectDigits(hessian(ruled, { mode })(x), hessian(plain, { mode })(x), 1e-15);
  });

  it('keeps a direction that passes through a solve', () => {
    const log = withDerivative(
      (x) => rounded(Math.log(x)),
      (x, dx) => solveLinear([[x]], [dx])[0],
    );
    expectDigits([grad(log, { mode })(2), hessian(log, { mode })(2)], [0.5, -0.25], 1e-15);
  });

  it('differentiates captured values as usual', () => {
    const f = ([x, k]) =>
      withDerivative(
        (y) => k ** 2 * rounded(y ** 3),
        (y, dy) => 3 * k ** 2 * y ** 2 * dy,
      )(x);
    expectDigits(hessian(f, { mode })([2, 3]), [108, 72, 72, 16], 1e-15);
  });

  it('refuses a rule of the wrong shape', () => {
    const f = withDerivative(
      (x) => [x, x],
      (x, dx) => [dx],
    );
    expect(() => jacobian(f, { mode })(1)).toThrow(/shape of the function's result/);
  });
});

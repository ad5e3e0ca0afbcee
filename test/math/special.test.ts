import { describe, expect, it } from 'vitest';
import { erf, grad, hessian, InputError, interpolate, lgamma, solveLocal } from 'pistou';
import { expectDigits, modes } from './checks.js';

// From SciPy: x and erf x.
const erfs = [
  [1e-300, 1.1283791670955126e-300],
  [0.3, 0.3286267594591274],
  [0.999, 0.8422852702064969],
  [1, 0.8427007929497148],
  [1.5, 0.9661051464753108],
  [4, 0.9999999845827421],
  [5.5, 0.9999999999999927],
  [-3, -0.9999779095030014],
];
// From SciPy: x, gammaln x, digamma x and polygamma(1, x).
const lgammas = [
  [1e-8, 18.42068073818021, -100000000.57721564, 1e16],
  [0.3, 1.0957979948180756, -3.502524222200133, 12.245364546107734],
  [0.5, 0.5723649429247, -1.9635100260214235, 4.93480220054468],
  [1, 0, -0.5772156649015329, 1.6449340668482266],
  [1.5, -0.12078223763524526, 0.03648997397857652, 0.9348022005446793],
  [2, 0, 0.42278433509846713, 0.6449340668482266],
  [3.7, 1.428072326665388, 1.1671535393615113, 0.31003785767003833],
  [10.4, 13.710826371620279, 2.2929591287901596, 0.10092452108939723],
  [10.5, 13.940625219403763, 2.3030010342976865, 0.09991695605912673],
  [1e15, 3.3538776394910668e16, 34.538776394910684, 1.0000000000000005e-15],
  [-0.3, 1.4648400508576027, 2.1133097796353972, 13.945160267805724],
  [-40.9, -111.34267170117354, -5.945522801939491, 103.33168569506],
];
const xs = [0, 1, 3];
const ys = [2, 4, 3];

it('gives the values of erf and lgamma to rounding', () => {
  for (const [x, value] of erfs) expectDigits(erf(x), value, 5e-16, `erf ${x}`);
  for (const [x, value] of lgammas) expectDigits(lgamma(x), value, 2e-15, `lgamma ${x}`);
  expect([erf(Infinity), erf(-40), erf(NaN), lgamma(0), lgamma(-3), lgamma(Infinity)]).toEqual([1, -1, NaN, Infinity, Infinity, Infinity]); // prettier-ignore
  for (const f of [erf, lgamma]) expect(() => f([1])).toThrow(/needs a number/);
});

it('interpolates, and stays level beyond the ends', () => {
  expect([-1, 0, 0.5, 1, 2, 3, 9, NaN].map((x) => interpolate(xs, ys, x))).toEqual([2, 2, 3, 4, 3.5, 3, 3, NaN]);
  expect(interpolate([1], [7], 0)).toBe(7);
  expect(() => interpolate(xs, [1], 0)).toThrow(InputError);
});

describe.each(modes)('%s', (mode) => {
  it('differentiates erf, also far out', () => {
    const first = grad(erf, { mode });
    const second = grad(first, { mode });
    const third = grad(second, { mode });
    for (const x of [0, 0.7, -2, 20]) {
      const g = (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x);
      expectDigits([first(x), second(x), third(x)], [g, -2 * x * g, (4 * x * x - 2) * g], 1e-15, `${x}`);
    }
  });

  it('differentiates lgamma', () => {
    const first = grad(lgamma, { mode });
    const second = hessian(lgamma, { mode });
    for (const [x, , digamma, trigamma] of lgammas) {
      expectDigits(first(x), digamma, 1e-13, `digamma ${x}`);
      expectDigits(second(x), trigamma, 1e-13, `trigamma ${x}`);
    }
  });

  it('differentiates a table by its argument and by its points', () => {
    const slope = grad((x) => interpolate(xs, ys, x), { mode });
    expect([-1, 0, 0.5, 1, 2, 3].map((x) => slope(x))).toEqual([0, 2, 2, -0.5, -0.5, 0]);
    const byTable = grad((table) => interpolate(table.xs, table.ys, 1.5), { mode })({ xs, ys });
    expect(byTable).toEqual({ xs: [0, 0.375, 0.125], ys: [0, 0.75, 0.25] });
    const long = Array.from({ length: 400 }, (_, i) => i);
    const squares = long.map((x) => x * x);
    expect(grad((x) => interpolate(long, squares, x), { mode })(300.5)).toBe(601);
    expect(() => grad((x) => interpolate([0, 2, 1], ys, x), { mode })(0.5)).toThrow(/ascending xs, but 1 follows 2/);
  });

  it('solves for a record that holds a tensor', () => {
    // t² = a and t X = [[1, 2], [3, 4]], so X₁₀ = 3/√a.
    const entry = (a) => {
      const residual = ({ t, X }) => ({
        root: t * t - a,
        rows: X.map((row, i) => row.map((x, j) => t * x - (2 * i + j + 1))),
      });
      return solveLocal(residual, { t: 1, X: [[1, 1], [1, 1]] }).X[1][0]; // prettier-ignore
    };
    expectDigits([entry(4), grad(entry, { mode })(4), hessian(entry, { mode })(4)], [1.5, -3 / 16, 9 / 128], 1e-14);
    expect(() => solveLocal(({ t }) => [t, t], { t: 1 })).toThrow(/each of 1 unknowns, not 2/);
    expect(() => solveLocal(({ t }) => [t], { t: 1, name: 'x' })).toThrow(/numbers in arrays and records as its guess/);
  });
});

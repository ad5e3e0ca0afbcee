// Derivatives that are ordinary numbers, though an intermediate value is zero, infinite, or too large to be squared.
import { describe, expect, it } from 'vitest';
import { grad, hessian, hvp, InputError, jacobian, jvp, norm, scale, SolveError } from 'pistou';
import { inLanes } from './agreement.js';
import { expectClose } from './close.js';

const { atan, atan2, cbrt, exp, hypot, log, log1p, log10, sqrt, tanh } = Math;
const exponents = { tenth: 0.1, inverse: -1 };

// Each is a function of u = eˣ, with its first and second derivative by x in closed form.
const extremes = [
  ['softplus', (x) => log1p(exp(x)), 400, 1, 0],
  ['log of a sum', (x) => log(1 + exp(x)), 600, 1, 0],
  ['log10', (x) => log10(exp(x)), -500, Math.LOG10E, 0],
  ['log of a Gaussian', (x) => log(exp((-x * x) / 2)), 30, -30, -1],
  ['a quotient', (x) => (x * x * exp(x)) / (1 + exp(x)), 400, 800, 2],
  ['log of a reciprocal', (x) => log(1 / (1 + exp(x))), 400, -1, 0],
  ['sqrt', (x) => log(sqrt(exp(x))), 600, 0.5, 0],
  ['cbrt', (x) => log(cbrt(exp(x))), -600, 1 / 3, 0],
  ['a small power', (x) => log(exp(x) ** 0.1), 500, 0.1, 0],
  ['a negative power', (x) => log(exp(x) ** -0.5), 600, -0.5, 0],
  ['a power from the data', (x, p) => log(exp(x) ** p.tenth) + log(exp(x) ** p.inverse), 500, -0.9, 0],
  ['hypot', (x) => log(hypot(exp(x), 1)), 500, 1, 0],
  ['asinh', (x) => Math.asinh(exp(x)), 500, 1, 0],
  ['acosh', (x) => Math.acosh(exp(x)), 500, 1, 0],
  ['atan', (x) => exp(400) * atan(exp(x)), 400, 1, -1],
  ['atan2', (x) => atan2(exp(x), exp(400)), 400, 0.5, 0],
];

describe.each(['transform', 'dual'])('%s', (mode) => {
  const first = (f) => grad(f, { mode });

  it.each(extremes)('%s keeps every term', (_, f, x, slope, curvature) => {
    const curvatures = [hessian(f, { mode }), first(first(f)), (y, p) => hvp(f, { mode })(1, y, p)];
    expectClose(first(f)(x, exponents), slope, 1e-12);
    for (const second of curvatures) expectClose(second(x, exponents), curvature, 1e-9);
  });

  it('keeps the slope of tanh where its square underflows', () => {
    expect(jvp(tanh, { mode })(1e300, 400) / (4 * exp(300 * Math.LN10 - 800))).toBeCloseTo(1, 11);
  });

  it('takes a data point at zero', () => {
    const times = [0, 1, 9];
    const diffusion = (k, t) => t.reduce((sum, time) => sum + sqrt(k * time), 0);
    expect([first(diffusion)(4, times), hessian(diffusion, { mode })(4, times)]).toEqual([1, -1 / 8]);
    const zero = [
      ([scaleOf, shape], t) => 1 - exp(-((t / scaleOf) ** shape)),
      ([half, hill], t) => 1 / (1 + (half / t) ** hill),
      ([rate, power], t) => rate * exp(power * log(t)),
      ([a, b], t) => norm(scale(t, [a, b])) + hypot(a * t, b * t),
      ([a, b], t) => (1 - exp(-a * t)) ** b,
      ([a, b], t) => sqrt((1 + t) ** a - 1) * b,
    ];
    for (const f of zero)
      expectClose([first(f)([3, 0.6], 0), hessian(f, { mode })([3, 0.6], 0)].flat(2), Array(6).fill(0), 0);
  });

  it('takes a data point at zero among many inputs', () => {
    const k = Array.from({ length: 1200 }, () => 4);
    const total = (rates, t) => rates.reduce((sum, rate, i) => sum + sqrt(rate * t[i]), 0);
    const times = k.map((_, i) => i % 2);
    expectClose(first(total)(k, times), scale(0.25, times), 0);
  });

  it('takes a saturated function', () => {
    const sigmoid = (x) => 1 / (1 + exp(-x));
    for (const f of [sigmoid, (x) => sqrt(sigmoid(x)), (x) => atan(exp(-x)), (x) => sqrt(1 - tanh(x) ** 2)])
      for (const x of [-800, 800]) expectClose([first(f)(x), hessian(f, { mode })(x)], [0, 0], 1e-170);
    expectClose(first(([w, b]) => sigmoid(1000 * w) + b * b)([-1, 3]), [0, 6], 0);
  });

  it('still refuses a pole that the input moves through', () => {
    for (const f of [(x) => 1 / (1 / x), (x) => exp(log(x)), (x) => sqrt(x * x), (x) => sqrt(x) * sqrt(x)])
      expect(() => first(f)(0)).toThrow(SolveError);
  });

  it('counts the quotient of a remainder exactly', () => {
    const remainder = first(([a, b]) => a % b);
    // 0.1 is a little more than a tenth as a double, so it goes into 1 nine times.
    expect([remainder([1, 0.1]), remainder([-1, 0.1]), remainder([6, 2])]).toEqual([[1, -9], [1, 9], [1, -3]]); // prettier-ignore
  });

  it('refuses a bit operation on a value that was not rounded', () => {
    const mistakes = [(J) => (J - 1) ^ 2, (J) => J ^ -1, (J) => 2 ^ J, (J) => J & 1, (J) => J << 1, (J) => J | 1];
    for (const f of mistakes) {
      expect(() => first(f)(2.5)).toThrow(InputError);
      expect(() => jacobian(f, { mode })(2.5)).toThrow(/range\.test\.ts:\d+: .* A power is written \*\*/);
    }
    const rounded = (x, n) => x * ((Math.floor(x) ^ 3) + (x | 0) + ~~x + (x >>> 0) + (n & 6) + Int8Array.of(x)[0]);
    expect(first((x, n) => x * ((Math.floor(x) ^ 3) + (x | 0) + ~~x + (x >>> 0) + (n & 6)))(2.5, 7)).toBe(13);
    expect(grad(rounded)(2.5, 7)).toBe(15);
  });
});

it('keeps every term in WebAssembly', () => {
  const curvature = hessian((x) => log1p(exp(x)) + log(exp((-x * x) / 800)));
  expectClose(inLanes(([x]) => [curvature(x)], [[400], [600]]), [[-1 / 400], [-1 / 400]], 1e-12); // prettier-ignore
});

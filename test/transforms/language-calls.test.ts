import { createRequire } from 'node:module';
import { transformSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { grad, hessian, hvp, InputError, jacobian, jvp, vjp, withDerivative } from 'pistou';
import { lagrange, lineMesh, problem } from 'pistou/fem';
import { toTypeScript } from '../../transforms/emit/readable/typescript.js';
import { differentiatedRoutine } from '../../transforms/routines.js';
import { inLanes } from './agreement.js';
import { expectClose } from './close.js';

const require = createRequire(import.meta.url);

const odd = (x) => (x < 0 ? -odd(-x) : Math.log1p(x));
/** Halves x until it is below 1, and squares the result as often. */
const bySquaring = (x) => (x > 1 ? bySquaring(x / 2) ** 2 : Math.exp(x));
const halvings = (x) => (x > 1 ? halvings(x / 2) : x);
/** The integral of t² from a to b, by Simpson's rule on pieces no longer than 1. */
function integral(a, b) {
  const middle = (a + b) / 2;
  if (b - a > 1) return integral(a, middle) + integral(middle, b);
  return ((b - a) / 6) * (a * a + 4 * middle * middle + b * b);
}

// `try` and a counter keep these from being read.
let calls = 0;
let gain = 1;
function unreadableSine(x) {
  try {
    calls++;
    return gain * Math.sin(x);
  } catch {
    return NaN;
  }
}
const sine = withDerivative(unreadableSine, (x, dx) => Math.cos(x) * dx);

const spreading = `function f(x, p) {
  const { scale, ...others } = { ...p, first: x[0], ...{ last: x[2] } };
  const [head, ...tail] = [1, ...x, ...x];
  const sum = (...terms) => terms.reduce((a, b) => a + b, head);
  return scale * others.first * others.last + Math.max(...x) + sum(...tail) ** 2 + Object.keys(others).length;
}`;
const olderTargets = {
  esbuild: () => transformSync(spreading, { target: 'es2015' }).code,
  TypeScript: () => byTypeScript({}),
  'TypeScript with iterators': () => byTypeScript({ downlevelIteration: true }),
  // What Babel makes of it, with the helpers of its runtime, on which mathjs depends.
  Babel: () => `const [spread, without, toArray, consumable] = ['objectSpread2', 'objectWithoutProperties', 'toArray',
      'toConsumableArray'].map((name) => require('@babel/runtime/helpers/' + name));
    function f(x, p) {
      var all = spread(spread({}, p), {}, { first: x[0] }, { last: x[2] }), others = without(all, ['scale']);
      var list = toArray([1].concat(consumable(x), consumable(x))), head = list[0], tail = list.slice(1);
      var sum = function () {
        for (var n = arguments.length, terms = new Array(n), k = 0; k < n; k++) terms[k] = arguments[k];
        return terms.reduce(function (a, b) { return a + b; }, head);
      };
      return all.scale * others.first * others.last + Math.max.apply(Math, consumable(x))
        + Math.pow(sum.apply(void 0, consumable(tail)), 2) + Object.keys(others).length;
    }`,
};

function byTypeScript(options) {
  const compilerOptions = { target: 'es5', ignoreDeprecations: '6.0', ...options };
  return require('typescript').transpileModule(spreading, { compilerOptions }).outputText;
}

describe.each(['transform', 'dual'])('in %s mode', (mode) => {
  test('recursion that the data ends', () => {
    expect([-1, 3].map((x) => grad(odd, { mode })(x))).toEqual([0.5, 0.25]);
    expect(hessian(odd, { mode })(-1)).toBe(0.25);
    expectClose(hessian(bySquaring, { mode })(5), Math.exp(5), 1e-13);
    // The first of each pair stays within the levels that are compiled, and the second does not.
    expect([1000, 2 ** 40].map((x) => grad(halvings, { mode })(x))).toEqual([2 ** -10, 2 ** -40]);
    for (const b of [3, 100]) expectClose(grad(integral, { mode, wrt: 1 })(0.5, b), b * b, 1e-13);
    const endless = (x) => (x > 0 ? endless(x + 1) : x);
    expect(() => grad(endless, { mode })(1)).toThrow(/as a loop/);
  });

  test.each(Object.entries(olderTargets))('spread as %s compiles it', (_, compile) => {
    const f = new Function('require', `${compile()}; return f;`)(require);
    // 2 x₀ x₂ + x₁ + (1 + 2 Σ x)² + 2
    expect(grad(f, { mode })([1, 3, 2], { scale: 2 })).toEqual([4 + 52, 1 + 52, 2 + 52]);
  });

  test("a function that only has a helper's name is read as it is", () => {
    const _extends = (a, b) => a * b;
    expect(grad((x) => _extends(x, x), { mode })(3)).toBe(6);
  });

  test('several arguments in wrt', () => {
    const f = (x, name, { k }, y) => k * x * y[0] ** 2 + name.length;
    const args = [2, 'a', { k: 5 }, Float64Array.of(3)];
    expect(grad(f, { mode, wrt: [3, 0, 2] })(...args)).toEqual([Float64Array.of(60), 45, { k: 18 }]);
    expect(grad(f, { mode, wrt: [0] })(...args)).toEqual([45]);
    const g = (x, y) => x * x * y;
    const both = { mode, wrt: [0, 1] };
    expect(hessian(g, both)(2, 3)).toEqual([[6, 4], [4, 0]]); // prettier-ignore
    expect(jvp(g, both)([1, 10], 2, 3)).toBe(52);
    expect(vjp(g, both)(2, 2, 3)).toEqual([24, 8]);
    expect(hvp(g, both)([1, 10], 2, 3)).toEqual([46, 4]);
    expect(grad((x) => grad(g, { wrt: [1, 0] })(x, 3)[0], { mode })(2)).toBe(4);
    const wide = jacobian((a, s) => [s * a[70], s], both)(new Array(80).fill(3), 2);
    expect([wide[0][0][70], wide[0][1], wide[1][1]]).toEqual([2, 3, 1]);
    expect(() => grad(g, { mode, wrt: [0, 2] })(1, 2)).toThrow(/argument 2|wrt is 2/);
    for (const wrt of [[], [0, 0], [0.5]]) expect(() => grad(g, { mode, wrt })).toThrow(/wrt must be/);
  });

  test('the option scope, inside differentiated code', () => {
    const f = new Function('x', 'return k * x * x');
    const [twice, thrice] = [2, 3].map((k) => grad(f, { scope: { k } }));
    expect(grad((x) => twice(x) + thrice(x), { mode })(1)).toBe(10);
    expect(grad((k) => grad(f, { scope: { k } })(4), { mode })(1)).toBe(8);
  });

  test('withDerivative calls a function that cannot be read', () => {
    const { erf, exp } = require('mathjs/number');
    const bell = (x) => (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x);
    const ruled = withDerivative(erf, (x, dx) => bell(x) * dx);
    // erf(0.5), from Abramowitz and Stegun, table 7.1.
    expectClose(grad((x) => x * ruled(x), { mode })(0.5), 0.5204998778 + 0.5 * bell(0.5), 1e-10);
    expectClose(hessian(ruled, { mode })(0.5), -bell(0.5), 1e-14);
    const allOpaque = withDerivative((x) => exp(x), (x, dx) => exp(x) * dx); // prettier-ignore
    expectClose(grad(allOpaque, { mode })(1), Math.E, 1e-15);
  });

  test('a function with a rule may work on bits, and on values that are not numbers', () => {
    const halved = withDerivative((x) => (x >> 1) + x, (x, dx) => (1 + 0 * halved(x)) * dx); // prettier-ignore
    expect(grad((x) => halved(x) ** 2, { mode })(4)).toBe(12);
    const coerces = withDerivative((x) => (x > 0 ? [x] * 3 : x), (x, dx) => 3 * dx); // prettier-ignore
    expect(grad((x) => coerces(x) ** 2, { mode })(2)).toBe(36);
  });

  test('a black box in a long loop, with a record as its result, and made inside', () => {
    const x = Array.from({ length: 300 }, (_, i) => i / 100);
    const total = (all) => all.reduce((sum, t) => sum + sine(t) ** 2, 0);
    expectClose(grad(total, { mode })(x), x.map((t) => Math.sin(2 * t)), 1e-14); // prettier-ignore
    const polar = withDerivative(
      ([r, angle]) => ({ x: r * unreadableSine(angle + Math.PI / 2), y: r * unreadableSine(angle) }),
      ([r, a], [dr, da]) => ({
        x: dr * Math.cos(a) - r * Math.sin(a) * da,
        y: dr * Math.sin(a) + r * Math.cos(a) * da,
      }),
    );
    expectClose(grad((p) => polar(p).x * polar(p).y, { mode })([2, 1]), [2 * Math.sin(2), 4 * Math.cos(2)], 1e-14);
    const scaled = (a) => withDerivative((t) => a * unreadableSine(t), (t, dt) => a * Math.cos(t) * dt)(a); // prettier-ignore
    expectClose(grad(scaled, { mode })(2), Math.sin(2) + 2 * Math.cos(2), 1e-14);
    const leaking = (a) => withDerivative((t) => unreadableSine(a * t), (t, dt) => dt)(1); // prettier-ignore
    expect(() => grad(leaking, { mode })(2)).toThrow(InputError);
  });

  test('a black box is called afresh, and may change the shape of its result', () => {
    const slope = grad((x) => x * sine(1), { mode });
    expect(slope(0)).toBe(Math.sin(1));
    gain = 2;
    expect(slope(0)).toBe(2 * Math.sin(1));
    gain = 1;
    const copies = (x) => new Array(Math.ceil(x)).fill(x);
    const ragged = withDerivative((x) => JSON.parse(JSON.stringify(copies(x))), (x, dx) => copies(x).fill(dx)); // prettier-ignore
    expect(grad((x) => ragged(x).length * x, { mode })(2.5)).toBe(3);
  });
});

test('generated code calls a black box once for each use', () => {
  const slope = grad((x) => sine(x) ** 2);
  slope(1);
  calls = 0;
  slope(2);
  expect(calls).toBe(1);
});

test('kernels and exported code refuse a black box, and take a bounded recursion', () => {
  expect(() => inLanes(([x]) => [sine(x)], [[1]])).toThrow(/black box, which an element kernel cannot.*`try`/);
  const exported = (f) => toTypeScript(differentiatedRoutine(f, 'f', 'adjoint', 0, [1]));
  expect(() => exported((x) => x * sine(x))).toThrow(/language-calls.test.ts:\d+: .*exported code cannot/);
  expect(inLanes(([x]) => [grad(odd)(x)], [[-1], [3]])).toEqual([[0.5], [0.25]]);
  expect(exported(halvings)).toContain('deeper than the 16 levels');
});

test('an element kernel names a recursion that goes too deep for it', () => {
  const fields = { u: { space: lagrange(lineMesh({ divisions: 1 })), initial: 2 ** 40 } };
  const deep = problem({ fields, terms: [{ energy: ({ u }) => halvings(u.value) }] });
  expect(() => deep.residual(deep.start)).toThrow(/language-calls.test.ts:\d+: The recursion goes deeper/);
});

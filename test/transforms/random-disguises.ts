// Random smooth functions of three inputs, each written twice: plainly, and disguised by kinks that cancel or by values
// at the ends of the range of doubles. The points lie on a lattice, so that the kinks tie. The plain twin is the oracle.
import fc from 'fast-check';
import { expect } from 'vitest';
import { grad } from 'pistou';
import { expectClose } from './close.js';
import { derivativesOf, expectTrueDerivatives, expectTrueInLanes } from './ties.js';

const same = (...texts) => fc.constantFrom(...texts.map((text) => ({ disguised: text, plain: text })));
const either = (...choices) => fc.oneof({ withCrossShrink: true }, ...choices);

/** A template whose gaps are twins. */
const both = (parts, ...gaps) =>
  fc.tuple(...gaps).map((twins) => ({
    disguised: String.raw(parts, ...twins.map((twin) => twin.disguised)),
    plain: String.raw(parts, ...twins.map((twin) => twin.plain)),
  }));

// Each equals p, whatever q is.
const kinks = [
  'Math.max(p, q) + Math.min(p, q) - q',
  'Math.max(p, 0) - Math.max(-p, 0)',
  '2 * Math.max(p, q) - Math.abs(p - q) - q',
  'Math.sign(p - q) * Math.abs(p - q) + q',
  '(p > q ? p : q) + (p < q ? p : q) - q',
  '(p >= q ? p : q) + (p <= q ? p : q) - q',
  'p + Math.abs(q) ** 2 - q * q',
  'Math.min(Math.max(p, -1), 1) + Math.max(p - 1, 0) + Math.min(p + 1, 0)',
  '[p, q, 0].sort((a, b) => a - b)[0] + Math.max(p, q, 0) + Math.max(Math.min(p, q), Math.min(Math.max(p, q), 0)) - q',
];
const extremes = [
  'Math.log(Math.exp(p + 400)) - 400',
  'Math.log1p(Math.exp(p + 500)) - 500',
  '(p * Math.exp(q - 450)) / Math.exp(q - 450)',
  '10 * Math.log(Math.exp(p + 450) ** 0.1) - 450',
  'Math.log(Math.hypot(Math.exp(p + 400), q)) - 400',
];
/** These are 0 · ∞ to generated code, which only `grad` and its kin can resolve. */
const flats = ['p + 1 / (1 + Math.exp(q + 900))', 'p + Math.sqrt((2 + Math.sin(q)) * zero[0])'];

const disguise = (forms, p, q) =>
  fc.tuple(fc.constantFrom(...forms), p, q).map(([form, first, second]) => ({
    disguised: `((p, q) => ${form})(${first.disguised}, ${second.disguised})`,
    plain: first.plain,
  }));

const input = same('x[0]', 'x[1]', 'x[2]');
const leaf = either(input, input, same('0', '1', '(x[0] - x[1])', '(x[1] * x[2])'));

function expression(depth, forms) {
  if (!depth) return leaf;
  const e = expression(depth - 1, forms);
  const hidden = disguise(forms, e, either(leaf, e));
  return either(
    hidden,
    hidden,
    both`(${e} ${same('+', '-', '*')} ${e})`,
    both`Math.${same('sin', 'cos', 'atan')}(${e})`,
  );
}

function program(forms) {
  const e = expression(2, forms);
  const inLoop = disguise(forms, same('(u[i] * u[j])', '(u[i] - u[j])'), same('u[j]', '0'));
  const inner = disguise(forms, same('t'), leaf);
  const last = either(
    e,
    both`grad((t) => Math.sin(${inner} + x[0]))(${leaf})`,
    both`(() => {
      const n = ${same('3', '12', '33', '48')};
      const u = Array.from({ length: n }, (_, i) => x[i % 3]);
      let sum = 0;
      for (let i = 0; i < n; i++) for (let j = 0; j < n; j += ${same('1', '4')}) sum += Math.sin(${inLoop} + i);
      return sum / n ** 2;
    })()`,
  );
  return both`(x) => ${disguise(forms, e, leaf)} * Math.cos(x[0] + 1) + ${last}`;
}

const point = fc.array(fc.constantFrom(0, 0, 1, -1), { minLength: 3, maxLength: 3 });
const zero = Float64Array.of(0);
const functionOf = (source, derivative) => new Function('grad', 'zero', `return ${source}`)(derivative, zero);

/** Sixth-order central differences. */
const differenced = (f) => (t) =>
  [45, -9, 1].reduce((sum, w, k) => sum + w * (f(t + (k + 1) / 128) - f(t - (k + 1) / 128)), 0) * (128 / 60);

function expectUndisguised({ disguised, plain }, x, inLanes) {
  const twins = [functionOf(disguised, grad), functionOf(plain, grad), x];
  const withoutCompiler = functionOf(plain, differenced);
  const slopes = x.map((entry, i) => differenced((t) => withoutCompiler(x.with(i, t)))(entry));
  expectClose(derivativesOf(twins[1], x).gradient, slopes, 1e-6);
  for (const mode of ['transform', 'dual']) expectTrueDerivatives(twins, mode, 1e-9);
  if (inLanes) expectTrueInLanes(twins, 1e-9);
}

/** Both modes and WebAssembly see through `numRuns` random disguises of each kind. */
export function checkRandomDisguises(seed, numRuns) {
  for (const forms of [kinks, [...kinks, ...extremes], [...kinks, ...flats]]) {
    const inLanes = !forms.includes(flats[0]);
    const property = fc.property(program(forms), point, (twins, x) => expectUndisguised(twins, x, inLanes));
    const details = fc.check(property, { seed, numRuns, includeErrorInReport: true, endOnFailure: true });
    expect(details.failed, fc.defaultReportMessage(details)).toBe(false);
  }
}

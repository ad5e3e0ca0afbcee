import fc from 'fast-check';
import { expect } from 'vitest';
import { grad, hessian, hvp, jvp, valueAndGrad } from 'pistou';
import { batch } from '../../transforms/emit/wasm/batch.js';
import { traceNumbers } from '../../transforms/frontend/trace.js';
import { finish } from '../../transforms/ir/finish.js';
import { expectClose } from './close.js';
import { programOf, randomPoint, randomSource } from './random-programs.js';

const v = [0.6, -0.8, 0.5, 0.9];
const dot = (a, b) => a.reduce((sum, t, i) => sum + t * b[i], 0);

/** Sixth-order central differences, so that the plain function owes nothing to the compiler. */
const differenced = (f) => (t) =>
  typeof t === 'number'
    ? [45, -9, 1].reduce((sum, w, k) => sum + w * (f(t + (k + 1) / 512) - f(t - (k + 1) / 512)), 0) * (512 / 60)
    : new Proxy({}, { get: (_, i) => differenced((entry) => f(t.with(Number(i), entry)))(t[i]) });

/** The value and two derivatives along v, if two step sizes agree on them: no kink is near, and there is no chaos. */
function byDifferences(f, x) {
  const at = (h) => f(x.map((t, i) => t + h * v[i]));
  const value = at(0);
  const [coarse, fine] = [2e-4, 0.9e-4].map((h) => {
    const ahead = at(h);
    const behind = at(-h);
    return [(ahead - behind) / (2 * h), (ahead - 2 * value + behind) / h ** 2];
  });
  const smooth = Math.abs(coarse[0] - fine[0]) < 1e-6 && Math.abs(coarse[1] - fine[1]) < 1e-4;
  return smooth ? { value, slope: fine[0], curvature: fine[1] } : undefined;
}

export function inLanes(f, points) {
  const kernel = batch(finish(traceNumbers(f, points[0].length, 0).fn), points.length);
  points.forEach((x, k) => kernel.set(k, x));
  kernel.run();
  return points.map((_, k) => kernel.get(k));
}

export function expectAgreement(source, points) {
  const f = programOf(source, grad);
  const plain = points.map((x) => byDifferences(programOf(source, differenced), x));
  fc.pre(plain.every(Boolean));
  const both = valueAndGrad(f);
  const along = jvp(f);
  const curvature = hvp(f);
  const reverseTwice = grad((x) => dot(grad(f)(x), v));
  const lanes = inLanes((x) => [both(x).value, along(v, x), ...both(x).gradient, ...curvature(v, x)], points);
  points.forEach((x, k) => {
    const { value, gradient } = valueAndGrad(f, { mode: 'dual' })(x);
    const second = hessian(f, { mode: 'dual' })(x).map((row) => dot(row, v));
    expectClose(value, plain[k].value, 1e-9);
    expectClose(dot(gradient, v), plain[k].slope, 1e-5);
    expectClose(dot(second, v), plain[k].curvature, 1e-3);
    expectClose(both(x), { value, gradient }, 1e-10);
    expectClose([along(v, x), curvature(v, x), reverseTwice(x)], [dot(gradient, v), second, second], 1e-10);
    expectClose(lanes[k], [value, dot(gradient, v), ...gradient, ...second], 1e-10);
  });
}

/** JavaScript, WebAssembly, duals and differences agree on `numRuns` random programs, at two points each. */
export function checkRandomPrograms(seed, numRuns) {
  const property = fc.property(randomSource, fc.tuple(randomPoint, randomPoint), expectAgreement);
  const details = fc.check(property, { seed, numRuns, includeErrorInReport: true });
  expect(details.failed, fc.defaultReportMessage(details)).toBe(false);
  expect(details.numSkips).toBeLessThan(numRuns);
}

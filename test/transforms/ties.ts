import { grad, hessian, hvp, jvp, valueAndGrad } from 'pistou';
import { batch } from '../../transforms/emit/wasm/batch.js';
import { traceNumbers } from '../../transforms/frontend/trace.js';
import { finish } from '../../transforms/ir/finish.js';
import { settled } from '../../transforms/ties/settled.js';
import { expectClose } from './close.js';

/** What dual numbers say of a function without kinks. */
export function derivativesOf(smooth, x) {
  const { value, gradient } = valueAndGrad(smooth, { mode: 'dual' })(x);
  return { value, gradient, second: hessian(smooth, { mode: 'dual' })(x) };
}

export function expectTrueDerivatives([kinked, smooth, x], mode, tolerance = 1e-12) {
  const { value, gradient, second } = derivativesOf(smooth, x);
  const first = x.map((_, i) => Number(i === 0));
  expectClose(valueAndGrad(kinked, { mode })(x), { value, gradient }, tolerance);
  expectClose(hessian(kinked, { mode })(x), second, tolerance);
  expectClose([jvp(kinked, { mode })(first, x), hvp(kinked, { mode })(first, x)], [gradient[0], second[0]], tolerance);
}

/** The tie shares a vector with a point that has none, in each order. */
export function expectTrueInLanes([kinked, smooth, x], tolerance = 1e-12) {
  const beside = x.map((entry, i) => entry + 1e-4 / (i + 1));
  const points = [x, beside, beside, x];
  const { fn } = traceNumbers((y) => [...grad(kinked)(y), ...hessian(kinked)(y).flat()], x.length, 0);
  const kernel = batch(finish(settled(fn, [], { values: fn.results.map((_, k) => k) })), points.length);
  points.forEach((point, k) => kernel.set(k, point));
  kernel.run();
  points.forEach((point, k) => {
    const { gradient, second } = derivativesOf(smooth, point);
    expectClose(kernel.get(k), [...gradient, ...second.flat()], tolerance);
  });
}

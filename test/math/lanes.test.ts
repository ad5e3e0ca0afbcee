import { it } from 'vitest';
import { expm, grad, hessian, isotropic, logm, solveLocal, sym } from 'pistou';
import { batch } from '../../transforms/emit/wasm/batch.js';
import { traceNumbers } from '../../transforms/frontend/trace.js';
import { finish } from '../../transforms/ir/finish.js';
import { expectDigits } from './checks.js';

const matrix = ([a, b, c]) => [
  [1 + a, b, 0],
  [b, 1, c],
  [0, c, 1],
];
// Neighbours need different numbers of iterations, and different branches.
const points = [
  [0, 0, 0],
  [2, 0.4, 0.3],
  [0.5, -0.2, 0.6],
  [1e-9, 1e-3, 0],
];
const functions = {
  isotropic: hessian((x) => isotropic(matrix(x), (c) => c.reduce((sum, y) => sum + y ** 1.3, 0))),
  logm: hessian((x) => logm(matrix(x))[0][1]),
  expm: (x) => [grad((y) => expm(sym(matrix(y)))[0][1])(x)],
  solveLocal: hessian(([a, b, c]) => solveLocal(([u, v]) => [Math.atan(u - 3 * a), v ** 3 + v - u * b - c], [0, 0])[1]),
};

it.each(Object.keys(functions))('%s gives each SIMD lane its own result', (name) => {
  const f = functions[name];
  const kernel = batch(finish(traceNumbers((x) => f(x).flat(), 3, 0).fn), points.length);
  points.forEach((x, k) => kernel.set(k, x));
  kernel.run();
  points.forEach((x, k) => expectDigits(kernel.get(k), f(x), 1e-13, `${x}`, 1));
});

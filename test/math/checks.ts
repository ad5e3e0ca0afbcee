import { expect } from 'vitest';
import { jvp } from 'pistou';
import { traceDerivative } from '../../transforms/program.js';
import { inspectedScopes } from '../../transforms/frontend/scopes.js';
import { layoutOf } from '../../transforms/frontend/values/layout.js';
import { walk } from '../../transforms/ir/node.js';
import { numbersOf } from '../transforms/close.js';

export const modes = ['transform', 'dual'];

/** f and its derivatives up to `order` along v, each as a function of (x, v). */
export function directional(f, order, mode) {
  const list = [(x, _v) => f(x)];
  for (let k = 0; k < order; k++) {
    const product = jvp(list[k], { mode });
    list.push((x, v) => product(v, x, v));
  }
  return list;
}

/** Every entry is within `tolerance` of the largest expected one, or of `floor`. */
export function expectDigits(actual, expected, tolerance, label = '', floor = 0) {
  const got = numbersOf(actual);
  const wanted = numbersOf(expected);
  expect(got.length).toBe(wanted.length);
  const error = Math.max(...got.map((x, i) => Math.abs(x - wanted[i])));
  const scale = Math.max(floor, ...wanted.map(Math.abs));
  expect(error, `${label}: got ${got}, expected ${wanted}`).toBeLessThanOrEqual(tolerance * scale);
}

/** The operations of a compiled derivative. */
export function operationsOf(kind, f, x) {
  const operations = [];
  const { fn } = traceDerivative({ kind, f, wrt: 0, scopes: inspectedScopes }, [layoutOf(x)]);
  walk(fn.body, ({ op }) => operations.push(op));
  return operations;
}

export const memoryOf = (kind, f, x) =>
  operationsOf(kind, f, x).filter((op) => ['alloc', 'growable', 'stack'].includes(op));

export const sample = (n, seed) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => Math.sin(seed + (i + 1) ** 2 * (j + 1.7))));

import { expect, test } from 'vitest';
import { trace } from 'pistou';
import { probe, solve } from 'pistou/fem';
import { biharmonic, smoothCollocation } from 'pistou/physics';
import { approximateC1, mixedDegree, rectangle, splineDomain } from 'pistou/splines';

const domain = splineDomain([rectangle(), rectangle({ origin: [1, 0] })], { elements: 3 });
const LOAD = 0.4;
const valueAt = ({ problem }, x) => probe(problem, solve(problem, { load: LOAD }).state, x, ({ u }) => u.value);

test('the biharmonic equation multiplies supports and sources by the load factor, but not their earlier spellings', () => {
  const space = approximateC1(domain, { degree: 4 });
  // u = x⁴ + y has Δ²u = 24, and lies in the space.
  const dataOf = (factor) => ({
    value: ([x, y]) => factor * (x ** 4 + y),
    slope: ([x], n) => factor * (4 * x ** 3 * n[0] + n[1]),
    laplacian: ([x]) => factor * 12 * x ** 2,
  });
  const clamped = (factor, on) => ({ on, ...dataOf(factor), laplacian: undefined });
  const mixed = biharmonic({
    space,
    load: LOAD * 4,
    boundary: [clamped(LOAD, 'top')],
    loads: [{ source: 20 }],
    supports: [clamped(1, 'left'), clamped(1, 'bottom'), { on: 'right', ...dataOf(1), slope: undefined }],
  });
  expect(valueAt(mixed, [1.5, 0.3])).toBeCloseTo(LOAD * (1.5 ** 4 + 0.3), 9);
});

test('collocation across patches does the same', () => {
  // u = x² + y has Δu = 2.
  const exact = ([x, y]) => x * x + y;
  const mixed = smoothCollocation({
    space: mixedDegree(domain, { smoothness: 2 }),
    equation: (u) => trace(u.hess),
    boundary: [{ on: 'top', value: (x) => LOAD * exact(x) }],
    supports: ['left', 'right', 'bottom'].map((on) => ({ on, value: exact })),
    loads: [{ source: 2 }],
  });
  expect(valueAt(mixed, [1.5, 0.3])).toBeCloseTo(LOAD * exact([1.5, 0.3]), 9);
});

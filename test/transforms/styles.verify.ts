import { describe, expect, test } from 'vitest';
import { grad, hvp, jvp, valueAndGrad } from 'pistou';
import { aliases } from './aliases.js';
import { expectClose } from './close.js';
import { styles } from './styles.js';

const isNumeric = (value) => typeof value === 'number' || typeof value === 'object';

/** A value in the shape of a derivative, with each number mapped. */
function mapped(value, map) {
  if (typeof value === 'number') return map(value);
  if (value instanceof Float64Array) return value.map(map);
  if (Array.isArray(value)) return value.map((item) => mapped(item, map));
  const fields = Object.entries(value).filter(([, item]) => isNumeric(item));
  return Object.fromEntries(fields.map(([key, item]) => [key, mapped(item, map)]));
}

function dot(a, b) {
  if (typeof a === 'number') return a * b;
  let sum = 0;
  if (a.length === undefined) for (const key of Object.keys(a)) sum += dot(a[key], b[key]);
  else for (let i = 0; i < a.length; i++) sum += dot(a[i], b[i]);
  return sum;
}

function directionFor(x) {
  let k = 0;
  return mapped(x, () => Math.cos(k++));
}

describe.each([2, 3, 5, 9, 17, 40])('at size %i', (n) => {
  test.each(Object.entries(styles))('%s has the gradient that duals give', (_, make) => {
    const [f, x, ...rest] = make(n);
    const v = directionFor(x);
    const both = valueAndGrad(f);
    const { value, gradient } = both(x, ...rest);
    expectClose(value, f(structuredClone(x), ...rest), 1e-11);
    expectClose(dot(gradient, v), jvp(f, { mode: 'dual' })(v, x, ...rest), 1e-10);
    // Buffers keep their storage from call to call, and nothing of the last call may show.
    expect(both(x, ...rest)).toEqual({ value, gradient });
  });
});

describe.each([7, 40])('as loops over %i numbers', (n) => {
  test.each(Object.entries(aliases))('%s keeps the meaning that JavaScript gives it', (_, f) => {
    const wave = (phase) => Array.from({ length: n }, (_, i) => 0.95 * Math.sin(1.7 * i + phase));
    // One long loop is enough to keep all the others loops too.
    const both = valueAndGrad((x) => {
      let steps = 0;
      for (let k = 0; k < 100; k++) steps++;
      return (f(x) * steps) / 100;
    });
    for (const x of [wave(0.4), wave(4)]) {
      const { value, gradient } = both(x);
      expectClose(value, f(x), 1e-11);
      expectClose(dot(gradient, wave(2)), jvp(f, { mode: 'dual' })(wave(2), x), 1e-10);
    }
  });
});

test.each(Object.entries(styles))('%s has the second derivatives that duals give', (_, make) => {
  const [f, x, ...rest] = make(13);
  const v = directionFor(x);
  const expected = jvp((y) => jvp(f)(v, y, ...rest), { mode: 'dual' })(v, x);
  expectClose(dot(hvp(f)(v, x, ...rest), v), expected, 1e-9);
  const reverseTwice = grad((y) => dot(grad(f)(y, ...rest), v));
  expectClose(dot(reverseTwice(x), v), expected, 1e-9);
});

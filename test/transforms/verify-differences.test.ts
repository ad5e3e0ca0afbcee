import { expect, test } from 'vitest';
import { compareWithDifferences, finiteDifference } from '../../transforms/verify/differences.js';
import { randomVector } from '../../transforms/verify/directions.js';
import { taylorTest } from '../../transforms/verify/taylor.js';

const of = (...entries) => Float64Array.from(entries);
const f = ([x, y]) => of(Math.exp(x) * y, 1e-20 * Math.sin(y));
const x = of(0.5, 2);
const v = of(1, -3);
const first = [-Math.exp(0.5), -3e-20 * Math.cos(2)];
const second = [-4 * Math.exp(0.5), -9e-20 * Math.sin(2)];

test('each output gets its own step and error estimate', () => {
  const { value, error } = finiteDifference(f, x, v);
  first.forEach((exact, i) => {
    expect(Math.abs(value[i] - exact)).toBeLessThan(3 * error[i]);
    expect(error[i]).toBeLessThan(1e-9 * Math.abs(exact));
  });
});

test('an expensive function is evaluated no more often than allowed', () => {
  let calls = 0;
  const counted = (z) => {
    calls++;
    return f(z);
  };
  const { value } = finiteDifference(counted, x, v, { evaluations: 8, step: 0.01 });
  expect(calls).toBe(17);
  expect(value[0]).toBeCloseTo(first[0], 8);
});

test('a side on which the function throws is left out', () => {
  const bounded = ([t]) => {
    if (t > 1) throw new Error('outside');
    return of(t ** 3);
  };
  expect(finiteDifference(bounded, of(1), of(1)).value[0]).toBeCloseTo(3, 9);
});

test('the Taylor remainder falls at the order of the first term that is missing or wrong', () => {
  const off = (d) => [d[0], 1.001 * d[1]];
  expect(taylorTest(f, x, v, [first])).toMatchObject({ ok: true, order: expect.closeTo(2, 1) });
  expect(taylorTest(f, x, v, [first, second])).toMatchObject({ ok: true, order: expect.closeTo(3, 0) });
  expect(taylorTest(f, x, v, [off(first)])).toMatchObject({ ok: false, output: 1, order: expect.closeTo(1, 1) });
  expect(taylorTest(f, x, v, [first, [0, second[1]]])).toMatchObject({ ok: false, order: expect.closeTo(2, 1) });
});

test('right derivatives pass and wrong ones fail, in any units', () => {
  const family = [
    [Math.sin, Math.cos],
    [(t) => Math.exp(t) - 1, Math.exp],
    [(t) => Math.log(3 + t), (t) => 1 / (3 + t)],
    [(t) => 1e4 + Math.atan(t) - 1e4, (t) => 1 / (1 + t * t)],
    [(t) => t / Math.hypot(1, t), (t) => Math.hypot(1, t) ** -3],
  ];
  for (let seed = 0; seed < 1000; seed++) {
    const [a, b, c] = randomVector(3, seed).map((r) => 2 * r - Math.sign(r));
    const [g, slope] = family[seed % family.length];
    const length = 10 ** (12 * a);
    const height = 10 ** (30 * b);
    const t = seed % 3 ? c : 0;
    const scaled = ([z]) => of(height * g(z / length));
    const exact = (height / length) * slope(t);
    const verdict = (claim) => compareWithDifferences(scaled, of(t * length), of(1), [claim])[0].verdict;
    expect([verdict(exact), verdict(1.001 * exact)], `seed ${seed}`).toEqual(['agrees', 'wrong']);
    expect(taylorTest(scaled, of(t * length), of(1), [[exact]]).ok, `seed ${seed}`).toBe(true);
  }
});

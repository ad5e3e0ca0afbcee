import { expect, test } from 'vitest';
import { reproduces } from './reproduces.js';

test('a validation fails outside its tolerance, and on NaN', ({ task }) => {
  const cases = [
    [{ relative: 0.1 }, -2.1, -2.3],
    [{ absolute: 0.1 }, -1.95, -1.85],
    ['at most', -3, -1],
    ['at least', -1, -3],
  ];
  for (const [tolerance, inside, outside] of cases) {
    reproduces('deng', 'A value', inside, -2, tolerance);
    for (const value of [outside, NaN]) expect(() => reproduces('deng', 'A value', value, -2, tolerance)).toThrow();
  }
  expect(task.meta.validation.splice(0).map(({ ok }) => ok)).toEqual(cases.flatMap(() => [true, false, false]));
});

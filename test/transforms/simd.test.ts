import { expect, test } from 'vitest';
import { grad, jvp } from 'pistou';
import { mathNames } from '../../transforms/ir/primitives.js';
import { inLanes } from './agreement.js';
import { expectClose } from './close.js';
import { programs } from './programs.js';

test.each(Object.entries(programs))('%s: each lane follows its own path', (_, f) => {
  for (const n of [6, 70]) {
    const points = [0.4, 4, 2.2, 5, 1].map((phase) =>
      Array.from({ length: n }, (_, i) => 0.95 * Math.sin(1.7 * i + phase)),
    );
    const v = points[4];
    const value = (x) => [f(x.slice()), jvp(f)(v, x)];
    const gradient = grad(f);
    expectClose(inLanes(value, points), points.map(value), 1e-11);
    expectClose(
      inLanes((x) => gradient(x.slice()), points),
      points.map((x) => gradient(x)),
      1e-11,
    );
  }
});

const awkward = [0, -0, 1, -1, 0.5, 2.5, -2.5, 1e-310, 1e-200, 1e200, 709.7, 710, -745, -800, Infinity, -Infinity, NaN];
const ordinary = Array.from({ length: 400 }, (_, i) => Math.exp(4 * Math.sin(i)) * (i % 7 ? 1 : -1));
const operators = {
  mod: (a, b) => a % b,
  bits: (a, b) => (a | b) + (a & b) + (a ^ b) + (a << b) + (a >> b) + (a >>> b),
};

test.each([...mathNames.map((name) => [name, Math[name]]), ...Object.entries(operators)])(
  '%s matches JavaScript',
  (_, f) => {
    const pairs = [
      ...awkward.flatMap((a) => awkward.map((b) => [a, b])),
      ...ordinary.map((a, i) => [a, 3 * Math.cos(i)]),
    ];
    inLanes(([a, b]) => [f(a, b)], pairs).forEach(([got], k) => {
      const wanted = f(...pairs[k]);
      if (!Number.isFinite(wanted)) expect(got, `at ${pairs[k]}`).toBe(wanted);
      else
        expect(Math.abs(got - wanted), `at ${pairs[k]}`).toBeLessThanOrEqual(
          (f === Math.pow || f === Math.cbrt ? 4e-15 : 5e-16) * Math.abs(wanted) + 5e-324,
        );
    });
  },
);

test('the branch not taken gives no NaN, though the other lane takes it', () => {
  const root = grad((x) => (x > 0.5 ? Math.sqrt(x) : 1));
  expect(inLanes(([x]) => [root(x)], [[0], [4], [4], [-1]]).flat()).toEqual([0, 0.25, 0.25, 0]);
  const logarithm = grad((x) => {
    const y = Math.log(x);
    return x > 0 ? y * y : x;
  });
  expect(inLanes(([x]) => [logarithm(x)], [[-1], [1]]).flat()).toEqual([1, 0]);
});

test('a throw in one lane stops the kernel', () => {
  expect(() =>
    inLanes(
      (x) => [programs.guarded(x)],
      [
        [1, 2],
        [1, NaN],
      ],
    ),
  ).toThrow(/fails/);
});

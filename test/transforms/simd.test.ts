import { expect, test } from 'vitest';
import { grad, jvp } from 'pistou';
import { traceNumbers } from '../../transforms/frontend/trace.js';
import { factored } from '../../transforms/ir/factor.js';
import { finish } from '../../transforms/ir/finish.js';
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

test('the logarithm is right to rounding near 1, at the ends of its reduction, and at every size', () => {
  const xs = Array.from({ length: 2000 }, (_, i) => [
    1 + (i - 1000) * 2 ** -40,
    0.5 + i / 1300,
    Math.SQRT1_2 * (1 + (i - 1000) * 2 ** -52),
    1.3 * 2 ** (1.048 * i - 1073),
  ]).flat();
  const got = inLanes(([x]) => [Math.log(x)], xs.map((x) => [x])); // prettier-ignore
  expect(xs.filter((x, k) => !(Math.abs(got[k][0] - Math.log(x)) <= 2.3e-16 * Math.abs(Math.log(x))))).toEqual([]);
});

const multiplications = (fn) => fn.body.filter(({ op }) => op === 'mul').length;

test('a chain of factors that many values share is multiplied out once', () => {
  const f = ([a, b, c, ...xs]) => xs.map((x) => a * (b * x) - c * x);
  const fn = finish(traceNumbers(f, 13, 0).fn);
  expect(multiplications(fn)).toBe(30);
  expect(multiplications(factored(fn))).toBe(11);
  const point = [2, 3, 10, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
  expect(inLanes(f, [point])).toEqual([point.slice(3).map((x) => -4 * x)]);
});

test('factors whose product is out of range stay apart', () => {
  const quotients = ([u, ...xs]) => xs.map((x) => (1 / u) * ((1 / u) * x));
  expectClose(inLanes(quotients, [[1e200, 1e300, 2e300, 3e300]])[0].map((y) => y * 1e100), [1, 2, 3], 1e-15); // prettier-ignore
  const exponentials = ([u, v, ...xs]) => xs.map((x) => (1 + Math.exp(u)) * ((1 + Math.exp(v)) * x));
  const tiny = Math.exp(-600);
  const [got] = inLanes(exponentials, [[400, 400, tiny, 2 * tiny, 3 * tiny]]);
  expectClose(got.map((y) => y / Math.exp(200)), [1, 2, 3], 1e-14); // prettier-ignore
});

import { expect, test } from 'vitest';
import { dot } from 'pistou';
import { design } from 'pistou/design';
import { anderson, lagrange, lineMesh, modes, probe, problem, rectangleMesh, solve } from 'pistou/fem';
import { segment, splineDomain, splines } from 'pistou/splines';

const weight = ({ u }, { load }) => 0.5 * dot(u.grad, u.grad) + 8 * load * u.value;
const ends = [{ field: 'u', on: 'boundary' }];
const stringOn = (space, bounds, prescribed = ends) =>
  problem({ fields: { u: { space, bounds } }, terms: [{ energy: weight }], prescribed });
const line = (divisions, degree = 1) => lagrange(lineMesh({ divisions, degree }));
const at = (model, state, x) => probe(model, state, x, ({ u }) => u.value);

test('a string on a floor meets the closed form, in a number of solves that grows with the logarithm of the cells', () => {
  const counts = [16, 128, 1024, 8192].map((divisions) => {
    const string = stringOn(line(divisions), { lower: -0.25 });
    const { state, iterations } = solve(string);
    // u = −¼ + 4 (x − ¼)² up to x = ¼.
    expect(at(string, state, [0.125])).toBeCloseTo(-0.1875, 9);
    expect(Math.min(...state.fields.u)).toBe(-0.25);
    return iterations;
  });
  for (const k of [1, 2, 3]) expect(counts[k] - counts[k - 1], `${counts}`).toBeLessThanOrEqual(8);
});

test('an upper bound that is a function holds on quadratic elements and on splines', () => {
  const domain = splineDomain(segment([0], [1]), { elements: 64 });
  for (const space of [line(64, 2), splines(domain, { degree: 3 })]) {
    const string = stringOn(space, { upper: ([x]) => 0.25 + Math.max(0, 0.2 - x) });
    expect(at(string, solve(string, { load: -1 }).state, [0.125])).toBeCloseTo(0.1875, 3);
  }
});

test('a body that only its bound holds comes to rest on it, and a string leaves its floor when it is unloaded', () => {
  const free = stringOn(line(8), { lower: ([x]) => (x === 0.5 ? -1 : -Infinity) }, []);
  // It hangs from its middle: u = −1 − 4 s (1 − s) at a distance s.
  expect(at(free, solve(free).state, [0])).toBeCloseTo(-2, 10);
  const string = stringOn(line(16), { lower: -0.25 });
  const { state } = solve(string, { from: solve(string).state, load: 0.125 });
  expect(at(string, state, [0.5])).toBeCloseTo(-0.125, 12);
});

test('each component has its own bounds, under a nonlinear law', () => {
  const energy = ({ u }, { load }) => u.value.reduce((sum, x) => sum + x ** 4 / 4 + (x * x) / 2 - 10 * load * x, 0);
  const space = lagrange(rectangleMesh({ divisions: 2 }));
  const model = problem({
    fields: { u: { space, components: 2, bounds: { upper: [1, Infinity] } } },
    terms: [{ energy }],
  });
  expect(at(model, solve(model).state, [0.3, 0.6])).toEqual([expect.closeTo(1, 12), expect.closeTo(2, 9)]);
});

test('alternating solves with a bound from the last step give the damage of a bar, which unloading keeps', () => {
  const space = line(2);
  // AT2 in a uniform bar: d = e² / (1 + e²) at the greatest strain e.
  const energy = ({ u, d }) => 0.5 * (1 - d.value) ** 2 * u.grad[0] ** 2 + 0.5 * d.value ** 2 + d.grad[0] ** 2;
  const bar = problem({
    fields: { u: { space }, d: { space, bounds: { lower: 'old' } }, old: { space, known: true, next: ({ d }) => d } },
    terms: [{ energy }],
    prescribed: [
      { field: 'u', on: 'left' },
      { field: 'u', on: 'right', value: 0.5 },
    ],
  });
  const alternate = [['u'], ['d']];
  const { state } = solve(bar, { alternate, steps: 2 });
  const unloaded = solve(bar, { alternate, from: state, load: 0.2 }).state;
  for (const d of [...state.fields.d, ...unloaded.fields.d]) expect(d).toBeCloseTo(0.2, 9);
  expect(() => solve(bar, { alternate: [['u']] })).toThrow('"d" in exactly one group');
  expect(() => solve(bar, { alternate: [['u'], ['d', 'old']] })).toThrow('Unknown field "old"');
});

test.each([
  [() => solve(stringOn(line(2), { lower: 1, upper: 0 })), 'above the upper'],
  [() => solve(stringOn(line(2), { lower: 1 })), 'out of bounds'],
  [() => solve(stringOn(line(2), { lower: () => NaN })), 'must be a number'],
  [() => solve(stringOn(line(2), { lower: 'old' })), 'Unknown known field "old"'],
  [() => stringOn(line(2), { min: 0 }), 'Unknown bound "min"'],
])('bad bounds are refused: %#', (call, message) => {
  expect(call).toThrow(message);
});

test('methods that would ignore bounds refuse them', () => {
  const string = stringOn(line(2), { lower: -0.25 });
  const definition = {
    variables: { points: [[0], [0.5], [1]] },
    quantities: { q: { integral: weight } },
    objective: ({ q }) => q,
  };
  expect(() => anderson(string, string.start)).toThrow('has bounds');
  expect(() => modes(string, string.start, { mass: weight })).toThrow('has bounds');
  expect(() => design(string, definition)).toThrow('has bounds');
});

test('a prescribed value may pass outside the bounds on its way from zero', () => {
  const string = stringOn(line(16), { lower: 0.75 }, [{ field: 'u', on: 'boundary', value: 1 }]);
  expect(at(string, solve(string, { steps: 3 }).state, [0.125])).toBeCloseTo(0.8125, 10);
});

test('a multiplier with bounds holds a string off a point, in a weak form and not in an energy', () => {
  const space = line(4);
  const withStop = (term) =>
    problem({
      fields: { u: { space }, force: { space, multiplier: true, bounds: { lower: 0 } } },
      terms: [{ energy: weight }, { on: 'right', ...term }],
      prescribed: [{ field: 'u', on: 'left' }],
    });
  const weak = withStop({ weak: ({ u, force }, t) => (u.value + 1) * t.force.value - force.value * t.u.value });
  // Free, its end would sink by 4.
  expect(solve(weak).state.fields.force.at(-1)).toBeCloseTo(3, 10);
  expect(() => solve(withStop({ energy: ({ u, force }) => -force.value * (u.value + 1) }))).toThrow(
    'must be weak forms',
  );
});

test('a stiff spring in a later group does not end the sweeps early', () => {
  const space = line(1);
  const weak = ({ a, u, w }, t) =>
    (a.value - 0.5 - 0.5 * w.value) * t.a.value + (u.value - a.value) * t.u.value + (w.value - u.value) * t.w.value;
  const spring = ({ u, a }, t) => 1e6 * (u.value - a.value) * t.u.value;
  const chain = problem({ fields: { a: { space }, u: { space }, w: { space } }, terms: [{ weak }, { weak: spring }] });
  const { state } = solve(chain, { alternate: [['u'], ['w'], ['a']], tolerance: 1e-6 });
  expect(state.fields.w[0]).toBeCloseTo(1, 5);
});

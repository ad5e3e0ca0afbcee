import { expect, test } from 'vitest';
import { probe, solve } from 'pistou/fem';
import { collocation, errorNorms } from 'pistou/physics';
import { segment, splineDomain, splines } from 'pistou/splines';

const space = splines(splineDomain(segment([0], [1]), { elements: 2 }), { degree: 3 });
const equation = (u) => u.hess[0][0];

test('supports and sources follow the load factor, as the earlier spelling does by hand', () => {
  // u = x³ + x² at load 1
  const current = collocation({
    space,
    equation,
    supports: [{ on: 'left' }, { on: 'right', value: ([x]) => 2 * x }],
    loads: [{ source: 2 }, { source: ([x]) => 6 * x }],
  });
  const earlier = collocation({
    space,
    equation: (u, { x, load }) => equation(u) - load * (2 + 6 * x[0]),
    boundary: [
      { on: 'left', value: 0 },
      { on: 'right', value: 2 },
    ],
  });
  for (const { problem } of [current, earlier])
    expect(probe(problem, solve(problem, { load: 0.4 }).state, [0.5], ({ u }) => u.value)).toBeCloseTo(0.15, 12);
  expect(current.problem).toBe(current);
});

test('a system takes vectors, and a residual as a support', () => {
  const system = collocation({
    space,
    components: 2,
    equation: (u) => u.hess.map((H) => H[0][0]),
    supports: [
      { on: 'left', value: () => [1, 2] },
      { on: 'right', residual: (u) => u.grad.flat() },
    ],
    loads: [{ source: [2, -2] }],
  });
  // u = (1, 2) ± (x² − 2x) at load 1
  const [first, second] = probe(system, solve(system, { load: 0.5 }).state, [1], ({ u }) => u.value);
  expect(first).toBeCloseTo(0, 12);
  expect(second).toBeCloseTo(1.5, 12);
});

test('wrong kinds and keys are named', () => {
  const supports = [{ on: 'boundary' }];
  expect(() => collocation({ space: space.domain, equation, supports })).toThrow('"space" must be');
  expect(() => collocation({ space, equation, supports, loads: [{ flux: 1 }] })).toThrow('"flux"');
  expect(() => collocation({ space, equation, supports: [{ on: 'left', value: 0, residual: equation }] })).toThrow(
    'not both',
  );
  const model = collocation({ space, equation, supports });
  expect(() => errorNorms(model, { state: model.start }, 'u', () => 1)).toThrow('.state');
});

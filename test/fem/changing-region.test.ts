import { expect, test } from 'vitest';
import { lagrange, lineMesh, pointAt, probe, problem, solve } from 'pistou/fem';

const space = lagrange(lineMesh({ divisions: 8 }));
const regions = new Map();
/** The two ends of a spring: one at x = 1, and one that travels from node to node. */
function spring({ time }) {
  const sides = [1, time / 8].map((x) => pointAt(space, [x]).on.blocks[0].sides[0]);
  return regions.get(time) ?? regions.set(time, { name: 'the spring', blocks: [{ sides }] }).get(time);
}
const bar = (extra = {}, term = {}) =>
  problem({
    fields: { u: { space } },
    terms: [
      { energy: ({ u }) => u.grad[0] ** 2 / 2 },
      { on: 'right', energy: ({ u }) => -u.value },
      { on: spring, energy: ({ u }) => (u.value - u.other.value) ** 2 / 2, ...term },
    ],
    prescribed: [{ field: 'u', on: 'left' }],
    ...extra,
  });

test('a region that ties other nodes at each step needs no new code and no more memory', () => {
  const moving = bar();
  const { integrand } = moving.system.terms[2].form;
  const tops = [];
  const onStep = (state, { iterations }) => {
    // The spring and the rest of the bar act side by side.
    const a = state.time / 8;
    expect(state.fields.u[8]).toBeCloseTo(a + (1 - a) / (2 - a), 12);
    expect(iterations).toBe(1);
    tops.push(moving.system.assembler.arena.bytes(0));
  };
  solve(moving, { duration: 5, steps: 5, onStep });
  expect(moving.system.terms[2].form.integrand).toBe(integrand);
  expect(tops).toHaveLength(5);
  expect(tops[4]).toBe(tops[1]);
  expect(() => bar({}, { state: 0 })).toThrow('cannot keep variables');
});

test('a mesh that each step moves is probed where it is', () => {
  const geometry = space.domain.geometry.coefficients.map((x) => 2 * x);
  const stretched = bar({ prepare: (state) => ({ ...state, geometry }) });
  const { state } = solve(stretched, { duration: 8 });
  expect(probe(stretched, state, [1.5], ({ u }) => u.value)).toBeCloseTo(1.5, 12);
});

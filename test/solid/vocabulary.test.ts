import { InputError } from 'pistou';
import { lagrange, rectangleMesh, solve, withGroup } from 'pistou/fem';
import { linearElastic, neoHooke, withParameters } from 'pistou/laws';
import { solid } from 'pistou/physics';
import { rectangle, splineDomain } from 'pistou/splines';
import { expect, test } from 'vitest';
import { warnings } from './bodies.js';

const square = rectangleMesh({ divisions: 2 });
const mesh = withGroup(square, 'corner', { nodes: ([x, y]) => x === 1 && y === 1 });
const law = withParameters(linearElastic, { E: 100, nu: 0.25 });
const load = 0.4;

function solved(options) {
  const part = solid({ mesh, law, kinematics: 'plane-stress', ...options });
  return { part, state: solve(part.problem, { load }).state };
}

function expectSame(some, others) {
  const [u, v] = [some, others].map((options) => solved(options).state.fields.u);
  expect(Math.max(...u.map(Math.abs))).toBeGreaterThan(1e-3);
  u.forEach((value, k) => expect(value).toBeCloseTo(v[k], 12));
}

test('a component that is a function rises with the load, as a displacement does only by hand', () => {
  expectSame(
    { supports: [{ on: 'left' }, { on: 'right', x: ([, y]) => 0.1 * y, y: 0.05 }] },
    { supports: [{ on: 'left' }, { on: 'right', displacement: ([, y], at) => [0.1 * y * at.load, 0.05 * at.load] }] },
  );
});

test('a force at a position is one on the group of that node', () => {
  const supports = [{ on: 'left' }];
  expectSame(
    { supports, loads: [{ at: [1, 1], force: [1, 2] }] },
    { supports, loads: [{ on: 'corner', force: [1, 2] }] },
  );
});

test('supports at positions take the resultant of a pressure that varies', () => {
  const supports = [{ at: [0, 0] }, { at: [1, 0], y: 0 }];
  const { part, state } = solved({ supports, loads: [{ on: 'top', pressure: ([x]) => 6 * x }] });
  const [horizontal, vertical] = part.reaction(state);
  expect(horizontal).toBeCloseTo(0, 12);
  expect(vertical).toBeCloseTo(3 * load, 12);
});

test('only numbers are parameters', () => {
  const { problem } = solid({
    mesh,
    law,
    supports: [
      { on: 'left', y: 2, x: 1 },
      { on: 'top', x: () => 0, y: 3 },
    ],
  });
  expect(JSON.stringify(problem.start.parameters.supports)).toBe('[{"x":1,"y":2},{"y":3}]');
});

test('warnings go to onWarning alone', () => {
  const others = warnings();
  const own = [];
  solid({ mesh, law: neoHooke, mixed: true, kinematics: 'plane-stress', onWarning: (message) => own.push(message) });
  expect(own).toEqual([expect.stringMatching(/does not lock/)]);
  expect(others).toEqual([]);
});

test.each([
  [{ supports: [{ at: [0.6, 0] }] }, /no node. The nearest is at \(0.5, 0\)/],
  [{ supports: [{ x: 0 }] }, /Support 0 needs a group/],
  [{ supports: [{ on: 'left', at: [0, 0] }] }, /"on" or "at", not both/],
  [{ supports: [{ on: 'left', rx: 0 }] }, /Unknown key of a support "rx"/],
  [{ supports: { on: 'left' } }, /"supports" must be a list/],
  [{ loads: [{ at: [0, 0], traction: [1, 0] }] }, /traction cannot act at a point/],
  [{ loads: [{ on: 'top', pressure: [1, 0] }] }, /"loads\[0\].pressure" must be a finite number/],
  [{ mesh: splineDomain(rectangle()), supports: [{ at: [0, 0] }] }, /splines have no nodes/],
  [{ mesh: lagrange(square) }, /A space goes in "space"/],
  [{ mesh: undefined, space: square }, /lagrange\(mesh\)/],
  [{ law: 'neo-hooke' }, /pistou\/laws/],
])('bad input is named: %#', (options, message) => {
  expect(() => solid({ mesh, law, ...options })).toThrow(message);
  expect(() => solid({ mesh, law, ...options })).toThrow(InputError);
});

test('a solution in place of its state is named', () => {
  const { part, state } = solved({ supports: [{ on: 'left' }] });
  expect(() => part.reaction({ state })).toThrow(/Give its \.state/);
});

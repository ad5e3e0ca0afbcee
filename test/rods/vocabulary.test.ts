import { solve } from 'pistou/fem';
import { movingRod, rod } from 'pistou/physics';
import { expect, test } from 'vitest';
import { expectNear, stiffness } from './cases.js';

const bar = { from: [0, 0], to: [2, 0], section: stiffness(100), elements: 2 };
const load = 0.4;

function solved(changes) {
  const model = rod({ ...bar, ...changes });
  return { model, state: solve(model.problem, { load }).state };
}

test('both spellings give the same parameters and the same solution', () => {
  const [current, earlier] = [
    { supports: [{ on: 'left' }, { at: 2, y: 0 }], loads: [{ traction: [1, 50] }, { on: 'right', moment: 3 }] },
    { left: 'clamped', right: 'roller', loads: [{ force: [1, 50] }, { at: 2, moment: 3 }] },
  ].map((changes) => solved(changes).state);
  expect(JSON.stringify(current.parameters)).toBe(JSON.stringify(earlier.parameters));
  expect(current.fields).toEqual(earlier.fields);
});

test('a support that moves and a traction that varies rise with the load', () => {
  // The axial traction x stretches a bar by L³ / (3 EA).
  const supports = [{ on: 'left', x: 0.5, y: ([x]) => x + 1, rotation: 0 }];
  const { model, state } = solved({ supports, loads: [{ traction: ([x]) => [x, 0] }] });
  expectNear(model.position(state), [2 + load * (0.5 + 8 / 300), load], 1e-10);
});

test.each([
  [{ supports: [{ at: 1 }] }, /support 0 must be at an end/],
  [{ supports: [{ on: 'left', x: 0 }] }, /only those across the rod/],
  [{ supports: [{ on: 'left', z: 0 }] }, /the rod is plane/],
  [{ supports: [{ on: 'left', rotation: 1 }] }, /cannot be turned/],
  [{ supports: [{ on: 'left' }], left: 'pinned' }, /two supports at its left end/],
  [{ supports: [{ on: 'left', x: 1, y: 0 }] }, /not supported/],
  [{ loads: [{ at: 1, traction: [0, 1] }] }, /"traction" or "at"/],
])('bad input %# is named', (changes, message) => expect(() => rod({ ...bar, ...changes })).toThrow(message));

test('the supports of a rod in motion are at rest', () => {
  expect(() => movingRod({ ...bar, mass: 1, supports: [{ on: 'left', x: 1, y: 0 }] })).toThrow(/must be at rest/);
});

import { shell } from 'pistou/physics';
import { expect, test } from 'vitest';
import { sheet, solved, spaceOn } from './parts.js';

const flat = sheet([0, 0, 0], [2, 0, 0], [0, 1, 0], [2, 1, 0]);
const base = { space: spaceOn(flat, 3, 1), thickness: 0.1, young: 12000, poisson: 0.3 };
const load = 0.4;

test('both spellings give the same solution', () => {
  const current = {
    supports: [
      { on: 'left', x: 0, z: ([, y]) => 0.1 * y },
      { on: 'bottom', symmetry: true },
      { on: 'right', guided: true },
      { at: [2, 1, 0], z: 0.2 },
    ],
    loads: [{ traction: [1, 2, 3] }],
  };
  const earlier = {
    supports: [
      { on: 'left', components: [0, 2], displacement: ([, y]) => [0, 0, 0.1 * y] },
      { on: 'bottom', components: [1], rotation: 0 },
      { on: 'right', components: [], rotation: 0 },
      { at: [2, 1, 0], components: [2], displacement: [0, 0, 0.2] },
    ],
    loads: [{ force: [1, 2, 3] }],
  };
  const [one, other] = [current, earlier].map((conditions) => solved({ ...base, ...conditions }, { load }));
  expect(one.state.fields.u).toEqual(other.state.fields.u);
  expect(one.at([2, 1, 0])[2]).toBeCloseTo(0.2 * load, 12);
  expect(one.at([0, 1, 0])[2]).toBeCloseTo(0.1 * load, 12);
});

test.each([
  [{ supports: [{ on: 'boundary', symmetry: true }] }, /does not meet a plane normal to an axis/],
  [{ supports: [{ on: 'left', x: 0, components: [1] }] }, /"x" or "components", not both/],
  [{ loads: [{ at: [0, 0, 0], traction: [0, 0, 1] }] }, /traction cannot act at a point/],
  [{ space: flat }, /Make one with splines/],
])('bad input %# is named', (options, message) => {
  expect(() => shell({ ...base, ...options })).toThrow(message);
});

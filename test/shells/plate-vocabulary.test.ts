import { probe, solve } from 'pistou/fem';
import { bernoulliBeam, kirchhoffPlate } from 'pistou/physics';
import { rectangle, segment, splineDomain, splines } from 'pistou/splines';
import { expect, test } from 'vitest';

const spaceOn = (shape) => splines(splineDomain(shape, { elements: 2 }), { degree: 4 });
const plate = { space: spaceOn(rectangle({ size: [2, 1] })), stiffness: 1, poisson: 0.3 };
const load = 0.4;

test('both spellings of a plate give the same solution', () => {
  const current = kirchhoffPlate({
    ...plate,
    supports: [
      { on: 'left', z: 0.1, rotation: ([, y]) => 0.2 * y },
      { on: 'top', z: 0.1 },
    ],
    loads: [{ traction: 3 }, { pressure: 1 }, { on: 'right', traction: 4, moment: 5 }, { at: [2, 0], force: 6 }],
  });
  const edges = {
    left: { deflection: 0.1, slope: ([, y]) => -0.2 * y },
    top: { deflection: 0.1, moment: 0 },
    right: { force: 4, moment: -5 },
    bottom: 'free',
  };
  const earlier = kirchhoffPlate({ ...plate, load: 2, cornerForce: 6, edges });
  const [w, expected] = [current.problem, earlier].map((problem) => solve(problem, { load }).state.fields.w);
  w.forEach((value, k) => expect(value).toBeCloseTo(expected[k], 10));
  expect(Object.keys(current)).not.toContain('problem');
});

test('a moment turns the end of a cantilever outwards, and so down', () => {
  const loads = [
    { at: [2], force: 5 },
    { on: 'right', moment: 7 },
  ];
  const { problem } = bernoulliBeam({
    space: spaceOn(segment([0], [2])),
    stiffness: 3,
    supports: [{ at: [0] }],
    loads,
  });
  const tip = probe(problem, solve(problem, { load }).state, [2], ({ w }) => w.value);
  expect(tip).toBeCloseTo((load * ((5 * 2 ** 3) / 3 - (7 * 2 ** 2) / 2)) / 3, 10);
});

test.each([
  [{ supports: undefined }, /needs "supports"/],
  [{ supports: [{ on: 'left', symmetry: true }] }, /given deflection/],
  [{ supports: [{ on: 'left', x: 0 }] }, /Unknown key of a support "x"/],
  [{ supports: [{ at: [0, 0] }] }, /only a force can act at a point/],
  [{ loads: [{ at: [1, 0.5], force: 1 }] }, /corner that no edge holds/],
  [{ loads: [{ on: 'left', moment: 1 }] }, /left side, which is held against it/],
])('bad input %# is named', (options, message) => {
  expect(() => kirchhoffPlate({ ...plate, supports: [{ on: 'left' }], ...options })).toThrow(message);
});

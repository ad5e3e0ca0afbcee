import { expect, test } from 'vitest';
import { plug } from './flows.js';

const slipWalls = ['bottom', 'top'].map((on) => ({ on, symmetry: true }));

test('supports give the flow of the earlier spelling', () => {
  const boundaries = [
    ...['bottom', 'top'].map((on) => ({ on, slip: true })),
    { on: 'left', velocity: (_, time) => [2 + time, 0] },
  ];
  const supports = [...slipWalls, { on: 'left', x: (_, { time }) => 2 + time, y: 0 }];
  const short = { duration: 0.1, steps: 1 };
  expect(plug({ ...short, boundaries: undefined, supports }).fields).toEqual(plug({ ...short, boundaries }).fields);
});

test('the pressure of a plug flow balances the loads', () => {
  const { fields } = plug({
    duration: 0.1,
    steps: 1,
    tolerance: 1e-10,
    supports: [{ on: 'right', y: 0 }],
    loads: [{ on: 'right', pressure: 5, traction: [-2, 0] }, { bodyForce: [-10, 0] }],
  });
  // p = 5 + 2 at the outlet, and rises by 10 per length over the channel's length of 3.
  expect(fields.pressure[0]).toBeCloseTo(37, 6);
  expect(fields.velocity.at(-2)).toBeCloseTo(2, 8);
});

test.each([
  [{ boundaries: undefined }, 'needs a list of supports'],
  [{ supports: [{ on: 'top', symmetry: true, x: 1 }] }, 'takes no velocity'],
  [{ supports: [{ on: 'top', temperature: 1 }] }, 'Unknown key of a support "temperature"'],
  [{ loads: [{ traction: [1, 0] }] }, 'needs a group'],
])('%o is refused', (options, message) => expect(() => plug(options)).toThrow(message));

import { expect } from 'vitest';
import { lagrange, rectangleMesh } from 'pistou/fem';
import { oldroydB, withParameters } from 'pistou/laws';
import { flow } from 'pistou/physics';

export const expectClose = (found, wanted, digits) =>
  wanted.flat().forEach((value, k) => expect(found.flat()[k]).toBeCloseTo(value, digits));

/** Half of a channel of Oldroyd-B fluid. */
export const channel = (options = {}) => {
  const space = lagrange(rectangleMesh({ divisions: [4, 12], cell: 'tri', degree: 2 }));
  const velocity = ([, y]) => [1 - y * y, 0];
  return flow({
    velocity: space,
    pressure: space,
    fluid: withParameters(oldroydB, { lambda: 0.5 }),
    boundaries: [
      { on: 'left', velocity, conformation: 'developed' },
      { on: 'right', velocity },
      { on: 'bottom', symmetry: 1 },
      { on: 'top' },
    ],
    gauge: [1, 0],
    ...options,
  }).problem;
};

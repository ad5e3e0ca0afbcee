import { expect, test } from 'vitest';
import { checkGradient, design, meshExtension } from 'pistou/design';
import { lagrange } from 'pistou/fem';
import { oldroydB, withParameters } from 'pistou/laws';
import { flow } from 'pistou/physics';
import { confinedCylinder } from '../../examples/flow/_confined.js';

test('viscoelastic drag has its gradient by shape and relaxation time', () => {
  const space = lagrange(confinedCylinder(2));
  const { problem } = flow({
    velocity: space,
    pressure: space,
    fluid: withParameters(oldroydB, { lambda: 0.1 }),
    boundaries: [
      { on: 'inlet', velocity: ([, y]) => [1 - y ** 2 / 4, 0], conformation: 'developed' },
      { on: 'outlet', components: [1] },
      { on: 'axis', symmetry: 1 },
      { on: 'wall' },
      { on: 'cylinder' },
    ],
  });
  const morph = meshExtension(problem, { moving: 'cylinder', sliding: ['axis'], spacing: 1 });
  const body = design(problem, {
    variables: { offsets: morph.start, parameters: { lambda: 0.1 } },
    morph,
    quantities: { support: { reaction: 'u', on: 'cylinder' } },
    objective: ({ support }) => -support[0],
  });
  expect(checkGradient(body).ok).toBe(true);
});

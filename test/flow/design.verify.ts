import { expect, test } from 'vitest';
import { checkGradient, design, meshExtension } from 'pistou/design';
import { lagrange } from 'pistou/fem';
import { oldroydB, withParameters } from 'pistou/laws';
import { flow } from 'pistou/physics';
import { confinedCylinder } from '../../examples/flow/_confined.js';
import dragShape from '../../examples/flow/drag-shape.js';
import { run } from './run.js';

test('a body of the same area has less drag than the cylinder', async () => {
  const { initialDrag, drag, area } = await run(dragShape, { re: 0, n: 3, spacing: 0.3 });
  // The Newtonian limit of the confined cylinder
  expect(Math.abs(initialDrag / 132.36 - 1)).toBeLessThan(0.02);
  expect(drag).toBeLessThan(0.6 * initialDrag);
  expect(area).toBeCloseTo(Math.PI, 3);
});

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

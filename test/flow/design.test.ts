import { expect, test } from 'vitest';
import dragShape from '../../examples/flow/drag-shape.js';
import { run } from './run.js';

test('a body of the same area has less drag than the cylinder', async () => {
  const { initialDrag, drag, area } = await run(dragShape, { re: 0, n: 3, spacing: 0.3 });
  // The Newtonian limit of the confined cylinder
  expect(Math.abs(initialDrag / 132.36 - 1)).toBeLessThan(0.02);
  expect(drag).toBeLessThan(0.6 * initialDrag);
  expect(area).toBeCloseTo(Math.PI, 3);
});

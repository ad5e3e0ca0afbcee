import { expect, test } from 'vitest';
import { channel } from './channel.js';

const parabola = ([, y]) => 1 - y * y;

test('a support gives the polymer the same state at an inlet', () => {
  const current = channel({
    boundaries: undefined,
    supports: [
      { on: 'left', x: parabola, y: 0, conformation: 'developed' },
      { on: 'right', x: parabola, y: 0 },
      { on: 'bottom', symmetry: true },
      { on: 'top' },
    ],
  });
  const state = { ...current.start, load: 0.4 };
  expect(current.gap(state)).toEqual(channel().gap(state));
});

import { expect, test } from 'vitest';
import { mapMesh, rectangleMesh, StoppedError } from 'pistou/fem';
import { fourier } from 'pistou/laws';
import { plug } from './flows.js';
import { decay, transportError } from './slabs.js';

test.each(['prism', 'simplex'])('a linear function passes through a deforming %s slab to round-off', (cell) => {
  expect(transportError(2, cell)).toBeLessThan(1e-12);
});

test('a prism slab multiplies by the (1, 2) Padé approximant of the exponential', () => {
  for (const z of [0.1, 2, 50]) expect(decay(z, 1)).toBeCloseTo((1 - z / 3) / (1 + (2 * z) / 3 + z ** 2 / 6), 13);
});

test.each([
  [{ mesh: rectangleMesh({ divisions: 1 }) }, 'in 2D are tri3, but the mesh has quad4'],
  [{ cell: 'prism', layers: 2 }, 'Prisms have one layer'],
  [{ cell: 'wedge' }, 'wedge'],
  [{ layers: 1.5 }, 'not 1.5'],
  [{ layers: [0.6, 0.4] }, 'rising fractions'],
  [{ steps: 0 }, 'number of steps'],
  [{ duration: NaN }, 'duration must be positive'],
  [{ moton: 1 }, 'moton'],
  [{ fields: { y: { capacity: -1 } } }, 'capacity of "y"'],
  [{ fields: { y: { initial: new Float64Array(3) } } }, 'needs 4 coefficients'],
  [{ terms: [{ energy: () => 0 }] }, 'energy'],
  [{ motion: ([x, y], t) => [x * (1 - 1.5 * t), y] }, 'flat or inverted at time 0.75'],
  [{ motion: ([x]) => [x] }, 'no point in 2D'],
])('%o is refused', (options, message) => {
  expect(() => decay(1, 4, options)).toThrow(message);
});

test('a slab that folds between two sound ends is halved', () => {
  const motion = ([x, y], t) =>
    [0, Math.PI / 2].map((a) => x * Math.cos(Math.PI * t - a) - y * Math.sin(Math.PI * t - a));
  const options = { motion, cell: 'simplex' };
  const times = [];
  expect(decay(0, 1, { ...options, onStep: ({ time }) => times.push(time) })).toBeCloseTo(1, 12);
  expect(times.length).toBeGreaterThan(1);
  expect(times.at(-1)).toBe(1);
  expect(() => decay(0, 1, { ...options, maxCuts: 0 })).toThrow(StoppedError);
});

test('a flat front moves with the flow, without mass correction', () => {
  const end = plug({ massCorrection: false });
  expect(end.volume).toBeCloseTo(0.5 * 1.7, 9);
  expect(end.dueVolume).toBeCloseTo(0.5 * 1.7, 12);
  expect(end.surface).toBeCloseTo(0.5, 9);
  expect(end.centroid[0]).toBeCloseTo(0.85, 9);
  expect(end.meanVelocity[0]).toBeCloseTo(2, 9);
  expect(end.fields.levelSet[0]).toBeCloseTo(-1.7, 9);
});

const sheared = mapMesh(rectangleMesh({ divisions: 2, size: 2, cell: 'tri' }), ([x, y]) => [x, y + 0.1 * x]);

test.each([
  [{ inside: { density: 0, viscosity: 1 } }, 'density inside'],
  [{ outside: { density: 1, viscosity: fourier } }, 'viscosity outside'],
  [{ outside: { density: 1, viscosty: 1 } }, 'viscosty'],
  [{ surfaceTension: -1 }, 'surface tension'],
  [{ gravity: [0, 0, -1] }, 'Gravity needs 2'],
  [{ levelSet: () => 1 }, 'positive at every node'],
  [{ levelSet: () => NaN }, 'the level set'],
  [{ boundaries: [{ on: 'lid' }] }, 'lid'],
  [{ boundaries: [{ on: 'top', slip: true, velocity: [1, 0] }] }, 'both slip and'],
  [{ mesh: sheared }, '"bottom" cannot slip'],
  [{ boundaries: [{ on: 'boundary' }, { on: 'left', velocity: [2, 0] }] }, 'net inflow of 1.00'],
  [{ motion: ([x, y], t) => [x, y * (1 + t)] }, 'moves the wall "top"'],
  [{ from: { fields: {} } }, 'on the same mesh'],
])('%o is refused', (options, message) => {
  expect(() => plug(options)).toThrow(message);
});

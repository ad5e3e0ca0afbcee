import { expect, test } from 'vitest';
import { checkJacobian, lagrange, probe, rectangleMesh, solve } from 'pistou/fem';
import { fourier, newtonian, oldroydB, viscosity, withParameters } from 'pistou/laws';
import { flow } from 'pistou/physics';

const mesh = rectangleMesh({ divisions: [1, 12], degree: 2 });
const heat = { conductivity: withParameters(fourier, { k: 2 }), capacity: 3, boundaries: [] };
const couette = (options) =>
  flow({
    velocity: lagrange(mesh),
    pressure: lagrange(mesh, 1),
    fluid: newtonian,
    boundaries: [
      ...['left', 'right'].map((on) => ({ on, components: [1] })),
      { on: 'bottom' },
      { on: 'top', velocity: [4, 0] },
    ],
    ...options,
  }).problem;

test('a fluid that thins as shear heats it has the closed form of Gavis and Laurence', () => {
  const problem = couette({
    fluid: viscosity({ parameters: { Tref: 300 }, viscosity: (_, T, { Tref }) => Math.exp(Tref - T) }),
    heat: { ...heat, boundaries: ['bottom', 'top'].map((on) => ({ on, temperature: 300 })) },
  });
  const { state } = solve(problem);
  // exp(T − 300) = (1 + B) sech²((2y − 1) asinh √B), with B = η U²/(8k) = 1
  const [T, u] = probe(problem, state, [0.5, 0.75], (fields) => [fields.T.value, fields.u.value[0]]);
  const s = Math.asinh(1) / 2;
  expect(T).toBeCloseTo(300 + Math.log(2 / Math.cosh(s) ** 2), 4);
  expect(u).toBeCloseTo(2 + 2 * Math.SQRT2 * Math.tanh(s), 4);
  expect(checkJacobian(problem, state).ok).toBe(true);
});

test('a mesh that moves through a creeping flow leaves its temperature as it would be', () => {
  // T = 300 + 5y + 7t, as 3 · 7 = 16 from dissipation + 5 from the source.
  const problem = couette({
    theta: 1,
    motion: { boundary: ([x, y], { time }) => [x, y + 0.05 * time * y * (1 - y)] },
    heat: {
      ...heat,
      source: 5,
      initial: ([, y]) => 300 + 5 * y,
      boundaries: [
        { on: 'top', flux: 10 },
        { on: 'bottom', temperature: (_, { time }) => 300 + 7 * time },
      ],
    },
  });
  const { state } = solve(problem, { steps: 2 });
  expect(state.geometry).not.toEqual(mesh.coordinates);
  expect(probe(problem, state, [0.1, 0.4], ({ T }) => T.value)).toBeCloseTo(309, 9);
  expect(() => solve(problem, { duration: 50 })).toThrow('At time 50 the motion folds element');
});

test.each([
  ['Steady heat needs a temperature', { heat }],
  ['either a temperature or a flux', { heat: { ...heat, boundaries: [{ on: 'top' }] } }],
  ['needs a conductivity law', { heat: { ...heat, conductivity: newtonian } }],
  ['needs a viscosity law', { heat, fluid: oldroydB }],
  ['capacity must be', { theta: 1, heat: { ...heat, capacity: -1 } }],
  ['Set theta: 1', { density: 1, theta: 0.5, motion: () => mesh.coordinates }],
  ['leave the mesh where it is', { motion: { top: ([x, y]) => [x, y + 1] } }],
  ['does not give 2 finite coordinates', { motion: { top: ([x]) => [x] } }],
])('a flow is refused with "%s"', (message, options) => expect(() => couette(options)).toThrow(message));

import { expect, test } from 'vitest';
import { InputError } from 'pistou';
import { lagrange, probe, rectangleMesh, solve, StoppedError } from 'pistou/fem';
import { carreau, neoHooke, newtonian, oldroydB, viscoelastic, viscosity } from 'pistou/laws';
import { flow } from 'pistou/physics';
import { rectangle, splineDomain, splines } from 'pistou/splines';

const mesh = rectangleMesh({ divisions: 3, degree: 2 });
const domain = splineDomain(rectangle(), { elements: 3 });
const inflow = ([, y]) => [6 * y * (1 - y), 0];
const walls = [{ on: 'bottom' }, { on: 'top' }];
const open = [{ on: 'left', velocity: inflow }, ...walls];
const made = (options) =>
  flow({ velocity: lagrange(mesh), pressure: lagrange(mesh, 1), fluid: newtonian, boundaries: open, ...options });

test.each([
  ['net inflow of 1.00, but the flow has no outlet', { boundaries: [...open, { on: 'right' }], gauge: 'mean' }],
  ['Set gauge', { boundaries: [...open, { on: 'right', velocity: inflow }] }],
  ['Remove the gauge', { gauge: [0, 0] }],
  ['unstable (the inf-sup condition): the velocity has degree 2 and the pressure 2', { pressure: lagrange(mesh) }],
  ['the velocity is smoother', { velocity: splines(domain, { degree: 3 }), pressure: splines(domain, { degree: 2 }) }],
  ['Polymer flows in through "left"', { fluid: oldroydB }],
  ['of the kind hyperelastic', { fluid: neoHooke }],
  ['Laplace form', { fluid: carreau, form: 'laplace' }],
  ['density must be', { density: -1 }],
  ['needs a density', { theta: 1 }],
  ['already has a parameter "eta"', { parameters: { eta: 2 } }],
  ['must be 2 finite numbers', { force: [1] }],
  ['velocty', { boundaries: [{ on: 'left', velocty: [1, 0] }] }],
  ['nothing holds', { boundaries: [] }],
])('a flow is refused with "%s"', (message, options) => {
  expect(() => solve(made(options).problem)).toThrow(message);
});

test('a viscoelastic law needs its three parameters', () => {
  expect(() => viscoelastic({ parameters: { etaS: 1, etaP: 1 }, polymer: oldroydB.polymer })).toThrow('lambda is not');
});

test('data that turns bad on the way is refused there', () => {
  const boundaries = [{ on: 'boundary' }, { on: 'left', velocity: (x, { time }) => [time * inflow(x)[0], 0] }];
  expect(() => solve(made({ boundaries, gauge: 'mean', density: 1, theta: 1 }).problem)).toThrow('no outlet');
  expect(() => solve(made({}).problem, { parameters: { eta: -1 } })).toThrow(InputError);
});

test('a failed continuation names the last parameter and keeps its solution', () => {
  const fluid = viscosity({ parameters: { s: 0 }, viscosity: (_rate, _T, { s }) => 1 + Math.sqrt(2.1 - s) });
  const { problem } = made({ fluid, boundaries: [{ on: 'right', components: [1] }, ...open] });
  let stopped;
  try {
    solve(problem, { from: solve(problem).state, parameters: { s: 4 }, maxCuts: 3 });
  } catch (error) {
    stopped = error;
  }
  expect(stopped).toBeInstanceOf(StoppedError);
  expect(stopped.message).toContain('s = 2 ');
  expect(probe(problem, stopped.last, [0, 0.5], ({ p }) => p.value)).toBeCloseTo(12 * (1 + Math.sqrt(0.1)), 8);
});

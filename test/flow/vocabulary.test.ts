import { expect, test } from 'vitest';
import { lagrange, mapMesh, probe, rectangleMesh, solve } from 'pistou/fem';
import { fourier, newtonian, oldroydB, withParameters } from 'pistou/laws';
import { conduction, flow } from 'pistou/physics';
import { rectangle, splineDomain, splines } from 'pistou/splines';

const mesh = rectangleMesh({ divisions: 2, degree: 2 });
const made = (options) => flow({ velocity: lagrange(mesh), pressure: lagrange(mesh, 1), fluid: newtonian, ...options });
const heat = { conductivity: withParameters(fourier, { k: 2 }), capacity: 3 };
const parabola = ([, y]) => 1 - y * y;

function expectSameFields(a, b) {
  expect(Object.keys(a.fields)).toEqual(Object.keys(b.fields));
  for (const [name, values] of Object.entries(a.fields))
    values.forEach((value, k) => expect(value).toBeCloseTo(b.fields[name][k], 10));
}

test('supports and loads give the flow of the earlier spellings, also below load 1', () => {
  const current = made({
    heat,
    supports: [
      { on: 'left', x: parabola, y: 0, temperature: 10 },
      { on: 'right', y: 0 },
      { on: 'bottom', symmetry: true },
      { on: 'top' },
    ],
    loads: [
      { on: 'right', pressure: 2, traction: [0.5, 0] },
      { on: 'top', flux: ([x]) => x },
      { bodyForce: [1, 0], source: 4 },
      { bodyForce: ([x]) => [0, x], source: () => 1 },
    ],
  }).problem;
  const earlier = made({
    heat: {
      ...heat,
      source: 5,
      boundaries: [
        { on: 'left', temperature: 300 + 0.4 * (10 - 300) },
        { on: 'top', flux: ([x]) => x },
      ],
    },
    force: ([x]) => [1, x],
    boundaries: [
      { on: 'left', velocity: (x) => [parabola(x), 0] },
      { on: 'right', components: [1], traction: [-1.5, 0] },
      { on: 'bottom', symmetry: 1 },
      { on: 'top' },
    ],
  }).problem;
  expect(Object.entries(current.start.parameters)).toEqual(Object.entries(earlier.start.parameters));
  expectSameFields(solve(current, { load: 0.4 }).state, solve(earlier, { load: 0.4 }).state);
});

test('a pressure drives Poiseuille flow on splines, with the two spellings mixed', () => {
  const domain = splineDomain(rectangle(), { elements: 2 });
  const { problem } = made({
    velocity: splines(domain, { degree: 2, continuity: 0 }),
    pressure: splines(domain, { degree: 1 }),
    boundaries: [{ on: 'top' }],
    supports: [{ on: 'bottom', symmetry: true }, ...['left', 'right'].map((on) => ({ on, y: 0 }))],
    loads: [{ on: 'left', pressure: 8 }],
  });
  // u = Δp (1 − y²) / (2 η L)
  const { state } = solve(problem, { load: 0.5 });
  expect(probe(problem, state, [0.3, 0.5], ({ u }) => u.value[0])).toBeCloseTo(1.5, 10);
});

const sheared = mapMesh(mesh, ([x, y]) => [x, y + 0.1 * x]);
const supports = [{ on: 'top' }];

test.each([
  ['needs a list of supports', {}],
  ['"velocity" must be a space', { velocity: mesh, supports }],
  ['has "z", but the flow is plane', { supports: [{ on: 'top', z: 0 }] }],
  ['Unknown key of a support "rx"', { supports: [{ on: 'top', rx: 0 }] }],
  ['takes no velocity', { supports: [{ on: 'top', symmetry: true, x: 1 }] }],
  ['"top" is no plane of symmetry', { velocity: lagrange(sheared), supports: [{ on: 'top', symmetry: true }] }],
  ['"top" has a temperature, but the flow has no heat', { supports: [{ on: 'top', temperature: 1 }] }],
  ['has a source, but the flow has no heat', { supports, loads: [{ source: 1 }] }],
  ['Polymer flows in through "left"', { fluid: oldroydB, supports: [{ on: 'left', x: 1 }] }],
  ['Unknown key of a load "force"', { supports, loads: [{ on: 'left', force: [1, 0] }] }],
  ['Load 0 needs a traction', { supports, loads: [{ on: 'left' }] }],
  ['pressure of load 0 needs a group', { supports, loads: [{ pressure: 1 }] }],
  ['takes no "on"', { supports, loads: [{ on: 'left', bodyForce: [1, 0] }] }],
  ['must be 2 finite numbers', { supports, loads: [{ bodyForce: [1, 0, 0] }] }],
])('a flow is refused with: %s', (message, options) => expect(() => made(options)).toThrow(message));

test('conduction names the right kind of argument', () => {
  expect(() => conduction('fourier')).toThrow('must be a law');
  expect(() => conduction(fourier, { on: 'top' })).toThrow('The second argument of conduction must be');
});

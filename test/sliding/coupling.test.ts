import { expect, test } from 'vitest';
import { dot } from 'pistou';
import { integrate, joinMeshes, rectangleMesh, sample, solve } from 'pistou/fem';
import { fourier, newtonian, oldroydB } from 'pistou/laws';
import { flow } from 'pistou/physics';
import { equalOrder } from './blocks.js';

const pair = (origin) =>
  joinMeshes({ a: rectangleMesh({ divisions: 3 }), b: rectangleMesh({ divisions: [2, 4], origin }) });

test('shear and a linear temperature cross a non-matching interface exactly', () => {
  const velocity = ([, y]) => [1 + 2 * y, 0];
  const temperature = ([, y]) => 300 + 5 * y;
  const outer = ['a.left', 'b.right', 'bottom', 'top'];
  const { problem } = flow({
    ...equalOrder(pair([1, 0])),
    fluid: newtonian,
    density: 10,
    sliding: { on: ['a.right', 'b.left'] },
    boundaries: outer.map((on) => ({ on, velocity })),
    // The sink takes up the dissipation.
    heat: { conductivity: fourier, capacity: 3, source: -4, boundaries: outer.map((on) => ({ on, temperature })) },
    gauge: 'mean',
  });
  const errors = sample(problem, solve(problem).state, ({ u, p, T }, { x }) => [
    u.value[0] - velocity(x)[0],
    u.value[1],
    p.value,
    T.value - temperature(x),
  ]);
  expect(Math.max(...errors.flat().map(Math.abs))).toBeLessThan(1e-10);
});

const duct = (options) =>
  flow({
    ...equalOrder(pair([1, 0])),
    fluid: newtonian,
    sliding: { on: ['a.right', 'b.left'] },
    boundaries: [{ on: 'a.left', velocity: [1, 0] }, { on: 'bottom' }, { on: 'top' }],
    ...options,
  });

test('a duct whose second half slides aside loses no fluid, and needs more pressure', () => {
  const { problem } = duct({ motion: { b: ([x, y], { time }) => [x, y + 0.2 * time] } });
  const through = ({ u, p }, { normal }) => [dot(u.value, normal), p.value];
  const pressures = [];
  const onStep = (state) => {
    const [inlet, outlet] = ['a.left', 'b.right'].map((on) => integrate(problem, state, through, { on }));
    // The walls hold the inlet's corners.
    expect(inlet[0]).toBeCloseTo(-2 / 3, 12);
    expect(outlet[0]).toBeCloseTo(2 / 3, 12);
    pressures.push(inlet[1]);
  };
  const { state } = solve(problem, { from: { ...problem.start, load: 1 }, duration: 3, steps: 3, onStep });
  expect(pressures[1]).toBeGreaterThan(pressures[0]);
  expect(pressures[2]).toBeGreaterThan(pressures[1]);
  expect(() => solve(problem, { from: state, duration: 4, maxCuts: 1 })).toThrow('singular');
});

test.each([
  ['"a.right" faces no other sliding facet', { sliding: { on: ['a.right'] } }],
  ['"a.right" faces no other', equalOrder(pair([1.2, 0]))],
  ['has no facets', { sliding: { on: ['a', 'b'] } }],
  ['share a facet', { sliding: { on: ['a.right', 'a.right'] } }],
  ['needs a list of groups', { sliding: ['a.right', 'b.left'] }],
  ['penalty must be positive', { sliding: { on: ['a.right', 'b.left'], penalty: 0 } }],
  ['sliding group', { sliding: { on: ['a.right', 'b.left'], walls: [{ on: 'top' }] } }],
  ['has no heat', { sliding: { on: ['a.right', 'b.left'], walls: [{ on: 'b.left', temperature: 1 }] } }],
  ['needs a viscosity law', { fluid: oldroydB }],
  ['"left" has facets of the sliding group "b.left"', { boundaries: [{ on: 'left' }] }],
  [
    'no outlet',
    { boundaries: [{ on: 'a.left', velocity: [1, 0] }, ...['bottom', 'top', 'b.right'].map((on) => ({ on }))] },
  ],
])('a sliding flow is refused with %s', (message, options) => expect(() => duct(options)).toThrow(message));

import { expect, test } from 'vitest';
import { lineMesh, rectangleMesh } from 'pistou/fem';
import { continuum, solveNearest, solveOnManifold, solveWithLaw, truss } from 'pistou/physics';

const identity = { stress: (strain) => strain };
const load = 0.4;

test('a continuum has the same solution in both spellings, below load 1', () => {
  const mesh = rectangleMesh({ divisions: 1, cell: 'tri' });
  const current = continuum({
    mesh,
    strain: 'small',
    supports: [
      { on: 'left', x: ([x]) => 0.1 + x },
      { at: [0, 0], y: 0.2 },
    ],
    loads: [{ on: 'right', traction: ([x]) => [x, 0] }, { bodyForce: [0.5, 0] }],
  });
  const whole = { ...mesh, groups: new Map(mesh.groups) };
  whole.groups.set('all', { cells: Int32Array.of(0, 1), facets: new Int32Array(), nodes: Int32Array.of(0, 1, 2, 3) });
  const earlier = continuum({
    mesh: whole,
    strain: 'small',
    supports: [
      { on: 'left', components: [0], value: [0.1, 0] },
      { on: [0], components: [1], value: [0, 0.2] },
    ],
    loads: [
      { on: 'right', force: [1, 0] },
      { on: 'all', force: [0.5, 0] },
    ],
  });
  const expected = solveWithLaw(earlier, identity, { load }).displacements.flat();
  const found = solveOnManifold(current, identity, { load }).displacements.flat();
  found.forEach((u, k) => expect(u).toBeCloseTo(expected[k], 10));
});

const line = lineMesh({ divisions: 1 });
const supports = [{ at: [0] }];

test('the support of a bar bears its traction per length and its body force per volume', () => {
  const bar = truss({ mesh: line, area: 3, supports, loads: [{ traction: [0.1] }, { bodyForce: [0.2] }] });
  expect(solveWithLaw(bar, identity, { load }).reactions()[0].force[0]).toBeCloseTo(-load * (0.1 + 3 * 0.2), 10);
});

test('a solver sends its warnings to onWarning, and stops for its signal', () => {
  const bar = truss({ mesh: line, supports, loads: [{ at: [1], force: [1] }] });
  const data = { strain: [0, 0.1], stress: [0, 0.1] };
  const heard = [];
  solveNearest(bar, data, { onWarning: (message) => heard.push(message) });
  expect(heard).toEqual([expect.stringContaining('outside the range of the data')]);
  expect(() => solveNearest(bar, data, { signal: AbortSignal.abort() })).toThrow('Interrupted');
});

test.each([
  ['no node at (0.5)', { supports: [{ at: [0.5] }] }],
  ['takes "on" or "at", not both', { supports: [{ on: [0], at: [0] }] }],
  ['takes "x" or "components", not both', { supports: [{ on: [0], x: 0, components: [0] }] }],
  ['has "y", but the mesh is in 1D', { supports: [{ on: [0], y: 0 }] }],
  ['needs a place', { supports, loads: [{ force: [1] }] }],
  ['needs a group of elements', { supports, loads: [{ on: [1], traction: [1] }] }],
])('a truss is refused with: %s', (message, options) => {
  expect(() => truss({ mesh: line, ...options })).toThrow(message);
});

test('a mesh is no structure', () => {
  expect(() => solveWithLaw(line, identity)).toThrow('must be a structure from truss');
});

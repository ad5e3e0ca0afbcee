import { solve } from 'pistou/fem';
import { multipatch, segment } from 'pistou/splines';
import { expect, test } from 'vitest';
import { cantilever, distance, origin, stiffness } from './structures.js';

const tip = [10, 0, 0];
const load = 0.4;

function tipMotion(changes, at = tip) {
  const beam = cantilever({ elements: 2, ...changes });
  return beam.displacement(solve(beam.problem, { load }).state, at);
}

test('both spellings give the same parameters and the same solution', () => {
  const current = {
    supports: [
      { at: origin, x: 0, y: 0.1, z: 0, rx: 0, ry: 0.2, rz: 0 },
      { at: tip, y: 0.3 },
    ],
    loads: [{ at: tip, moment: [1, 2, 0] }, { traction: [0, 0, 0.1] }],
  };
  const earlier = {
    supports: [
      { at: origin, displacement: [0, 0.1, 0], rotation: [0, 0.2, 0] },
      { at: tip, fix: ['y'], displacement: [0, 0.3, 0] },
    ],
    loads: [
      { at: tip, couple: [1, 2, 0] },
      { along: 'all', force: [0, 0, 0.1] },
    ],
  };
  const parameters = (changes) => JSON.stringify(cantilever({ elements: 2, ...changes }).problem.start.parameters);
  expect(parameters(current)).toBe(parameters(earlier));
  expect(tipMotion(current)).toEqual(tipMotion(earlier));
  expect(tipMotion(current)[1]).toBeCloseTo(0.3 * load, 12);
});

test('a traction and a support that are functions rise with the load', () => {
  // The axial traction x stretches a bar by L³ / (3 EA).
  const supports = [{ at: origin, x: ([x]) => x + 0.5, y: 0, z: 0, rx: 0, ry: 0, rz: 0 }];
  const [u] = tipMotion({ supports, loads: [{ traction: ([x]) => [x, 0, 0] }] });
  expect(u).toBeCloseTo(load * (0.5 + 1000 / (3 * stiffness.EA)), 10);
});

test('the joints of a group share a force', () => {
  const patches = [segment(origin, tip), segment(origin, [0, 10, 0])];
  const groups = new Map([['tips', { sides: [0, 1].map((patch) => ({ patch, side: 1 })) }]]);
  const members = multipatch({ patches, groups });
  const [u] = tipMotion({ members, loads: [{ on: 'tips', force: [1, 0, 0] }] });
  expect(u).toBeCloseTo((load * 0.5 * 10) / stiffness.EA, 10);
});

test('a tolerance closes a gap between members', () => {
  const members = [segment(origin, [5, 0, 0]), segment([5.0001, 0, 0], tip)];
  const motion = tipMotion({ members, tolerance: 1e-3, loads: [{ at: tip, force: [1, 0, 0] }] });
  expect(distance(motion, [(load * 10) / stiffness.EA, 0, 0])).toBeLessThan(1e-10);
});

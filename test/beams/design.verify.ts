// Weeger's (2022) design studies.
import { expect, test } from 'vitest';
import { circularSection, rectangularSection, withParameters } from '../../laws/index.js';
import { checkGradient, design, netOf } from '../../src/design.js';
import { dot } from '../../src/index.js';
import { beams, lattice } from '../../src/physics.js';
import { refine } from '../../src/splines.js';
import { pistou } from '../cli.js';
import { reproduces } from '../validation/reproduces.js';

const run = (name: string) => pistou(['run', name, '--json']).json.values;

test('sizing the cantilever', () =>
  reproduces('weeger', 'Sizing: objective after 40 iterations', run('beam-sizing').objective, 0.15, 'at most'));

test('shaping the cantilever', () => {
  const { initialObjective, gradient, objective } = run('beam-shape');
  expect(initialObjective).toBeCloseTo(0.759433, 6);
  const table1 = [
    [0.3156, -1.022],
    [1.363, -33.77],
    [2.763, 20.7],
  ];
  table1.forEach(([x, z], k) => {
    expect(Math.abs(gradient[k][0] / x - 1)).toBeLessThan(1e-3);
    expect(Math.abs(gradient[k][2] / z - 1)).toBeLessThan(0.02);
  });
  reproduces('weeger', 'Shape: objective after 40 iterations', objective, 1e-4, 'at most');
});

test('the Kelvin lattice', { timeout: 7_200_000 }, () => {
  const { variables, initialObjective, objective } = run('lattice-sizing');
  expect(variables).toBe(2268);
  reproduces(
    'weeger',
    'Kelvin lattice, 2,268 radii: final over first objective',
    objective / initialObjective,
    1e-3,
    'at most',
  );
});

test('the BCC cell follows its target to 5 %', () => {
  const { target, optimised } = run('lattice-cell');
  target.forEach((force: number, k: number) => expect(Math.abs(optimised[k] / force - 1)).toBeLessThan(0.05));
});

// The helix's curvature and torsion call for a ratio of 0.53 and an angle that sweeps 3.81.
test('the printed helix', { timeout: 600_000 }, () => {
  const { objective, ratios, angles } = run('printed-helix');
  expect(objective).toBeLessThan(0.01);
  for (const ratio of ratios) expect(Math.abs(ratio - 0.53)).toBeLessThan(0.01);
  reproduces('weeger', 'Printed helix: sweep of the layer angle', angles.at(-1) - angles[0], 3.81, { absolute: 0.05 });
});

test.each(['radius', 'points'] as const)('a Taylor test of the %s of a lattice', (kind) => {
  const top = ([, , z]: number[]) => z === 10;
  const { problem, joints, points, section } = beams({
    members: lattice('bcc', { size: 10 }).map((strut) => refine(strut, { degree: 3 })),
    section: withParameters(kind === 'radius' ? circularSection : rectangularSection, { E: 10 }),
    varying: kind === 'radius' ? { radius: { degree: 2 } } : {},
    supports: [{ at: ([, , z]) => z === 0 }],
    loads: [{ at: top, force: [0.02, 0.01, 0.05] }],
    elements: 3,
  });
  const cell = design(problem, {
    variables:
      kind === 'radius' ? { fields: { radius: problem.start.fields.radius } } : { points: netOf(problem).points },
    quantities: {
      lift: { sum: ({ displacement }) => dot(displacement.value, displacement.value), ...joints(top) },
      bending: { sum: (fields, at) => section(fields, at).curvature[1] ** 2, ...points },
    },
    objective: ({ lift, bending }) => lift + 100 * bending,
  });
  const { ok, order } = checkGradient(cell, { scale: 1, entries: 2 });
  expect(ok).toBe(true);
  expect(Math.abs(order - 2)).toBeLessThan(0.05);
});

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkJacobian, rectangleMesh, useCheckpoint } from 'pistou/fem';
import { powerLaw, withParameters } from 'pistou/laws';
import { twoPhaseFlow } from 'pistou/physics';
import { fluids, plug, staticBubble, watching } from './flows.js';
import { nodal } from './slabs.js';

const rising = (more = {}) => staticBubble(2, 12, { gravity: [0, -0.98], layers: 2, ...more }).end;

test('the Jacobian of the coupled slab agrees with differences', () => {
  const checks = [];
  const newton = ({ problem, run }) => {
    const converged = run();
    checks.push(checkJacobian(problem, converged.state));
    return converged;
  };
  watching({ newton }, () => rising({ duration: 0.1, steps: 1 }));
  expect(checks.map(({ ok }) => ok)).toEqual([true]);
});

test('a run that is interrupted resumes to the same bits, and reports its progress', () => {
  const folder = mkdtempSync(join(tmpdir(), 'slabs-'));
  const kept = (name, resume, more = {}) => {
    const stop = useCheckpoint(join(folder, name), { resume });
    try {
      return rising(more);
    } finally {
      stop();
    }
  };
  try {
    const whole = kept('whole', false);
    const onStep = ({ step }) => {
      if (step === 2) throw new Error('interrupted');
    };
    expect(() => kept('part', false, { onStep })).toThrow('interrupted');
    const log = [];
    const spies = { step: ({ fraction }) => log.push(fraction), iteration: () => log.push('solving') };
    expect(watching(spies, () => kept('part', true)).fields).toEqual(whole.fields);
    expect(log.slice(0, 3)).toEqual([0.25, 0.5, 'solving']);
    expect(log.at(-1)).toBe(1);
    expect(() => kept('part', true, { surfaceTension: 20 })).toThrow('was written for another');
  } finally {
    rmSync(folder, { recursive: true });
  }
});

function layersByDistance(distance) {
  if (distance < 0.3) return [0.2, 0.7];
  return distance < 0.6 ? 2 : 1;
}

test.each([{}, { layers: 3 }, { layers: layersByDistance }])(
  'a flat front crosses a moving mesh exactly, with %o',
  (more) => {
    const motion = ([x, y], t) => [x + t * (0.5 + y * Math.sin(x)), y];
    const end = plug({ ...more, motion, massCorrection: false, surfaceTension: 0, tolerance: 1e-10 });
    // The inlet has moved on by 0.15.
    expect(end.volume).toBeCloseTo(0.5 * (1.7 - 0.15), 8);
    expect(end.dueVolume).toBeCloseTo(end.volume, 8);
  },
);

test('the flow goes on once one phase has left', () => {
  const end = plug({ from: plug(), duration: 1.2, steps: 12 });
  expect([end.time, end.surface]).toEqual([1.5, 0]);
  expect(end.volume).toBeCloseTo(1.5, 12);
  expect(end.meanVelocity[0]).toBeCloseTo(2, 6);
});

test('a bubble in a box that travels rises as in one at rest', () => {
  const sides = (velocity) => ({
    boundaries: [{ on: 'boundary', velocity }],
    initial: () => velocity,
    tolerance: 1e-9,
  });
  const rest = rising(sides([0, 0]));
  const moving = rising({ ...sides([3, 1]), motion: ([x, y], t) => [x + 3 * t, y + t] });
  expect(rest.meanVelocity[1]).toBeGreaterThan(0.05);
  expect(moving.meanVelocity[1] - 1).toBeCloseTo(rest.meanVelocity[1], 7);
  expect(moving.centroid[0] - 0.6).toBeCloseTo(rest.centroid[0], 7);
});

test('a power-law layer under a Newtonian one takes its share of the shear', () => {
  // A stress of 2 shears the lower half at 4 and the upper one at 1.
  const profile = ([, y]) => [y < 0.5 ? 4 * y : 1.5 + y, 0];
  const end = twoPhaseFlow({
    mesh: rectangleMesh({ divisions: [6, 40], size: [3, 1], cell: 'tri' }),
    inside: { density: 1, viscosity: withParameters(powerLaw, { K: 1, n: 0.5 }) },
    outside: { density: 1, viscosity: 2 },
    levelSet: ([, y]) => y - 0.5,
    boundaries: [{ on: 'boundary', velocity: profile }],
    initial: profile,
    duration: 0.5,
    steps: 5,
  });
  const errors = nodal(end.mesh, (x) => profile(x)[0]).map((u, a) => Math.abs(u - end.fields.velocity[2 * a]));
  expect(Math.max(...errors)).toBeLessThan(0.02 * 2.5);
});

test('a pool under a gas stays at rest, and its pressure is hydrostatic', () => {
  const end = twoPhaseFlow({
    mesh: rectangleMesh({ divisions: 16, cell: 'tri' }),
    inside: fluids.outside,
    outside: { density: 1, viscosity: 0.1 },
    levelSet: ([, y]) => y - 0.52,
    gravity: [0, -1],
    boundaries: ['left', 'right', 'bottom'].map((on) => ({ on, slip: true })),
    massCorrection: false,
    duration: 2,
    steps: 10,
  });
  expect(Math.abs(end.fields.pressure[8] / (520 + 0.48) - 1)).toBeLessThan(0.01);
  expect(Math.abs(end.volume / 0.52 - 1)).toBeLessThan(0.01);
});

test('a mesh that is too coarse to keep its volume is warned of', () => {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  watching({ warn }, () => rising());
  expect(warnings).toEqual([]);
  watching({ warn }, () => staticBubble(2, 4, { duration: 3, steps: 15, gravity: [0, -0.98] }));
  expect(String(warnings)).toMatch('Mass correction has made up for');
});

test('a drop of water in air swings at Rayleigh’s frequency, in SI units', () => {
  const R = 4e-4;
  const gamma = 0.072;
  const period = 2 * Math.PI * Math.sqrt((1001.2 * R ** 3) / (6 * gamma));
  const crossings = [];
  const last = { time: 0, shape: 1 };
  twoPhaseFlow({
    mesh: rectangleMesh({ divisions: 20, size: 2 * R, cell: 'tri' }),
    inside: { density: 1000, viscosity: 1e-3 },
    outside: { density: 1.2, viscosity: 1.8e-5 },
    levelSet: ([x, y]) => Math.hypot(x, y) - R * (1 + 0.05 * Math.cos(2 * Math.atan2(y, x))),
    surfaceTension: gamma,
    boundaries: [{ on: 'boundary', slip: true }],
    duration: 1.4 * period,
    steps: 42,
    onStep({ time, centroid: [x, y] }) {
      const shape = x - y;
      if (shape * last.shape < 0) crossings.push(time - ((time - last.time) * shape) / (shape - last.shape));
      Object.assign(last, { time, shape });
    },
  });
  expect(crossings).toHaveLength(3);
  expect(Math.abs((crossings[2] - crossings[0]) / period - 1)).toBeLessThan(0.05);
});

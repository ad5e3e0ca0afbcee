import { expect, test } from 'vitest';
import { boxMesh, checkJacobian, lagrange, probe, rectangleMesh, solve } from 'pistou/fem';
import { newtonian, powerLaw, withParameters } from 'pistou/laws';
import { flow, strouhal } from 'pistou/physics';
import cavity from '../../examples/flow/cavity.js';
import { run } from './run.js';

const { sin } = Math;
const taylorHood = (mesh) => ({ velocity: lagrange(mesh), pressure: lagrange(mesh, 1) });

test('the cavity at Re = 100 has the values of Hosseini, Möller and Turek, Table 1', () => {
  const { streamFunction, vorticity, unknowns } = run(cavity, { re: 100, probe: [0.615, 0.735] });
  expect(unknowns).toBe(9539);
  expect(Math.abs(streamFunction + 0.103524)).toBeLessThan(1e-6);
  expect(Math.abs(vorticity + 3.15526)).toBeLessThan(2e-5);
});

test('a power-law fluid between plates has its closed form, with a right Jacobian when stabilised', () => {
  const space = lagrange(rectangleMesh({ divisions: [2, 8], degree: 2 }));
  const { problem, force } = flow({
    velocity: space,
    pressure: space,
    stabilisation: 'full',
    fluid: withParameters(powerLaw, { K: 2, n: 1, restRate: 1e-3 }),
    force: [3, 0],
    boundaries: [
      ...['left', 'right'].map((on) => ({ on, components: [1] })),
      { on: 'bottom', symmetry: 1 },
      { on: 'top' },
    ],
  });
  const { state } = solve(problem, { from: solve(problem).state, parameters: { n: 0.5 } });
  // u = n/(n + 1) (b/K)^(1/n) (1 − y^(1 + 1/n))
  expect(probe(problem, state, [0.5, 0.5], ({ u }) => u.value[0])).toBeCloseTo(0.75 * (1 - 0.125), 3);
  expect(force(state, 'top')[0]).toBeCloseTo(3, 8);
  expect(checkJacobian(problem, state).ok).toBe(true);
});

test('a traction drives Poiseuille flow in a volume', () => {
  const { problem, vorticity, integrals } = flow({
    ...taylorHood(boxMesh({ divisions: 2, cell: 'tet', degree: 2 })),
    fluid: newtonian,
    density: 1,
    boundaries: [
      { on: 'left', traction: [2, 0, 0], components: [1, 2] },
      { on: 'right', components: [1, 2] },
      ...['back', 'front'].map((on) => ({ on, symmetry: 2 })),
      ...['bottom', 'top'].map((on) => ({ on })),
    ],
  });
  const { state } = solve(problem);
  // u = y (1 − y)
  expect(vorticity(state, [0.3, 0.2, 0.6])[2]).toBeCloseTo(-0.6, 10);
  expect(integrals(state).energy).toBeCloseTo(1 / 60, 10);
  expect(integrals(state).enstrophy).toBeCloseTo(1 / 6, 10);
});

test('the Strouhal number comes from the period of a signal', () => {
  const times = Array.from({ length: 400 }, (_, k) => k / 100);
  const signal = times.map((t) => 3 + sin((2 * Math.PI * t) / 0.337));
  const scales = { length: 0.1, speed: 2 };
  expect(strouhal(times, signal, scales)).toBeCloseTo(0.05 / 0.337, 4);
  expect(() => strouhal(times, times, scales)).toThrow('two periods');
  const settled = times.map((t) => 3 + 1e-15 * sin(20 * t));
  expect(() => strouhal(times, settled, scales)).toThrow('steady');
});

import { boxMesh, checkJacobian, probe, rectangleMesh, solve, withGroup } from 'pistou/fem';
import { linearElastic, mooneyRivlin, neoHooke, vonMises, withParameters } from 'pistou/laws';
import { solid } from 'pistou/physics';
import { expect, test } from 'vitest';
import { bisect, error, mirrors, quarterRing, warnings } from './bodies.js';

const square = rectangleMesh({ divisions: 2 });
/** A unit bar pulled along y. Its area is 1, or π in axisymmetry, where the axis needs no support. */
const bar = (kinematics, mixed, law, y) =>
  solid({
    mesh: kinematics === '3d' ? boxMesh({ divisions: 1 }) : square,
    law,
    kinematics,
    mixed,
    supports: [
      ...mirrors('bottom', ...({ '3d': ['left', 'back'], axisymmetric: [] }[kinematics] ?? ['left'])),
      { on: 'top', y },
    ],
  });

test.each([
  ['3d', false],
  ['plane-strain', false],
  ['plane-strain', true],
  ['plane-stress', false],
  ['axisymmetric', true],
])('a neo-Hookean bar in %s, mixed %s', (kinematics, mixed) => {
  const mu = 1;
  const lambda = 10;
  const stretch = 1.8;
  const thickness = (lateral) => (kinematics === 'plane-strain' ? 1 : lateral);
  const kirchhoff = (own, lateral) => mu * (own ** 2 - 1) + lambda * Math.log(stretch * lateral * thickness(lateral));
  const lateral = bisect((x) => kirchhoff(x, x), 0.1, 1);
  const logJ = Math.log(stretch * lateral * thickness(lateral));
  const energy =
    (mu / 2) * (stretch ** 2 + lateral ** 2 + thickness(lateral) ** 2 - 3) - mu * logJ + (lambda / 2) * logJ ** 2;
  const area = kinematics === 'axisymmetric' ? Math.PI : 1;

  const part = bar(kinematics, mixed, neoHooke, stretch - 1);
  const { state } = solve(part.problem, { steps: 2 });
  expect(error(part.reaction(state, 'top')[1], (area * kirchhoff(stretch, lateral)) / stretch)).toBeLessThan(1e-9);
  expect(error(part.strainEnergy(state), area * energy)).toBeLessThan(1e-9);
  const { stress, displacement } = part.view(state).frame.fields;
  expect(error(stress.values[1], kirchhoff(stretch, lateral) / Math.exp(logJ))).toBeLessThan(1e-9);
  expect(displacement.values.at(-displacement.components)).toBeCloseTo(lateral - 1, 9);
});

test.each([
  ['plane-stress', false],
  ['axisymmetric', true],
])('a hardening bar in %s shows its variables at the end of the step, and keeps them', (kinematics, mixed) => {
  const { E, yieldStress, hardening } = vonMises.parameters;
  const plastic = (E * 0.01 - yieldStress) / (E + hardening);
  const stress = yieldStress + hardening * plastic;
  const area = kinematics === 'axisymmetric' ? Math.PI : 1;
  warnings();

  const part = bar(kinematics, mixed, vonMises, 0.01);
  const { state } = solve(part.problem, { steps: 2 });
  const { fields } = part.view(state).frame;
  expect(error(fields.equivalentPlasticStrain.values[4], plastic)).toBeLessThan(1e-8);
  expect(error(fields.vonMises.values[4], stress)).toBeLessThan(1e-8);
  expect(error(part.strainEnergy(state), (area * stress ** 2) / (2 * E))).toBeLessThan(1e-8);
  const unloaded = solve(part.problem, { from: state, load: 0.9 }).state;
  expect(error(part.reaction(unloaded, 'top')[1], area * (stress - E * 0.001))).toBeLessThan(1e-8);
});

test("a sphere under pressure has Lamé's displacement, and its parameters change at run time", () => {
  const part = solid({
    mesh: quarterRing(1, 2, [8, 8]),
    law: withParameters(linearElastic, { E: 1, nu: 0.1 }),
    kinematics: 'axisymmetric',
    supports: mirrors('bottom'),
    loads: [{ on: 'left', pressure: 1 }],
  });
  const E = 1000;
  const nu = 0.3;
  const pressure = 5;
  const parameters = { ...part.problem.start.parameters, materials: [{ E, nu }], loads: [{ pressure }] };
  const { state } = solve(part.problem, { from: { ...part.problem.start, parameters } });
  expect(error(part.maxDisplacement(state), (pressure / (7 * E)) * (1 - 2 * nu + 4 * (1 + nu)))).toBeLessThan(2e-3);
  expect(error(part.reaction(state)[1], -Math.PI * pressure)).toBeLessThan(1e-9);
});

test('a follower pressure inflates an incompressible tube as Rivlin found', () => {
  const bore = 1.6;
  const rim = Math.sqrt(bore ** 2 + 3) / 2;
  const pressure = Math.log(bore / rim) + (rim ** -2 - bore ** -2) / 2;
  const part = solid({
    mesh: quarterRing(1, 2, [4, 8]),
    law: withParameters(mooneyRivlin, { c1: 0.4, c2: 0.1, kappa: 1e6 }),
    mixed: true,
    supports: mirrors('bottom', 'top'),
    loads: [{ on: 'left', pressure }],
  });
  const { state } = solve(part.problem, { steps: 3 });
  expect(
    error(
      probe(part.problem, state, [1, 0], ({ u }) => u.value[0]),
      bore - 1,
    ),
  ).toBeLessThan(1e-3);
  expect(checkJacobian(part.problem, state).ok).toBe(true);
});

test('the pressure jumps between two laws', () => {
  const mesh = withGroup(rectangleMesh({ divisions: 2, cell: 'tri', degree: 2 }), 'stiff', {
    cells: ([, y]) => y > 0.5,
  });
  const [law, stiff] = [1, 9].map((E) => withParameters(linearElastic, { E, nu: 0.4999 }));
  const supports = [...mirrors('left', 'bottom'), { on: 'right', x: 0.01 }];
  const part = solid({ mesh, law, laws: { stiff }, mixed: true, supports });
  const { state } = solve(part.problem);
  expect(error(part.reaction(state, 'right')[0], (0.01 * 5) / (1 - 0.4999 ** 2))).toBeLessThan(1e-9);
});

test('the supports carry the weight, a traction and a nodal force', () => {
  const part = solid({
    mesh: withGroup(rectangleMesh({ divisions: 2, size: [2, 3] }), 'corner', { nodes: ([x, y]) => x + y === 5 }),
    law: linearElastic,
    supports: [{ on: 'left' }],
    loads: [{ bodyForce: [0, -1] }, { on: 'top', traction: [5, 0, 0] }, { on: 'corner', force: [0.25, 0.5] }],
  });
  const [x, y] = part.reaction(solve(part.problem).state);
  expect(x).toBeCloseTo(-10.25, 7);
  expect(y).toBeCloseTo(5.5, 7);
});

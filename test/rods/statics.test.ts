import { add, matvec, norm, rotationFromVector, scale, subtract } from 'pistou';
import { checkJacobian, interpolate, modes, solve } from 'pistou/fem';
import { bilayerSection, diagonalSection, neoHooke, section, withParameters } from 'pistou/laws';
import { rod } from 'pistou/physics';
import { describe, expect, test } from 'vitest';
import { cantilever, expectNear, plane, stiffness } from './cases.js';
import { reproduces } from '../validation/reproduces.js';

const caseB = [
  { at: 40, force: [-1.5, 0.5, 0] },
  { at: 20, force: [1.5, -0.5, 0.5] },
];

describe('the cantilever bent out of its plane, against an independent program', () => {
  test('on cubic splines, turned to lie along no axis', () => {
    const R = rotationFromVector([0.3, 1.1, -0.7]);
    const loads = caseB.map(({ at, force }) => ({ at, force: matvec(R, force) }));
    const model = rod({ ...cantilever, to: matvec(R, [40, 0, 0]), loads });
    const { state } = solve(model.problem, { steps: 15 });
    const middle = model.position(state, 20);
    const tip = model.position(state);
    expectNear(tip, matvec(R, [-3.140391, 20.473144, 19.857921]), 2e-6);
    expect(checkJacobian(model.problem, state).ok).toBe(true);

    const { force, moment } = model.reaction(state, 'left');
    expectNear(force, matvec(R, [0, 0, -0.5]), 1e-9);
    const lever = ([a, b, c], [x, y, z]) => [c * y - b * z, a * z - c * x, b * x - a * y];
    expectNear(moment, add(lever(middle, loads[1].force), lever(tip, loads[0].force)), 1e-8);
  });
});

test('a rigid motion strains nothing', () => {
  const model = rod({ ...cantilever, left: 'free', elements: 3 });
  const { start, fields } = model.problem;
  for (const turn of [
    [0.4, -2, 1],
    [0, 0, Math.PI],
    [0, Math.PI / 2, 0],
  ]) {
    const u = interpolate(fields.u.space, 3, (x) => subtract(add(matvec(rotationFromVector(turn), x), [1, 2, 3]), x));
    const state = { ...start, fields: { u } };
    expect(model.strainEnergy(state)).toBeLessThan(1e-24);
    expect(norm([...model.problem.residual(state)])).toBeLessThan(1e-11);
  }
});

test("a user's nonlinear section bends by its own law, in space", () => {
  const hardening = section({
    parameters: { EA: 1e4, EI: 200, cubic: 3e5 },
    energy: ([e], [, k2, k3], { EA, EI, cubic }) =>
      0.5 * EA * e ** 2 + 0.5 * EI * (k2 ** 2 + k3 ** 2) + 0.25 * cubic * (k2 ** 2 + k3 ** 2) ** 2,
  });
  // A quarter circle about the axis (0, 0.6, 0.8)
  const k = Math.PI / 80;
  const loads = [{ at: 40, moment: scale(200 * k + 3e5 * k ** 3, [0, 0.6, 0.8]) }];
  const model = rod({ ...cantilever, section: hardening, degree: 5, continuity: 4, elements: 10, loads });
  const { state } = solve(model.problem, { steps: 8 });
  expectNear(model.position(state), scale(1 / k, [1, 0.8, -0.6]), 1e-5);
  expect(checkJacobian(model.problem, state).ok).toBe(true);
});

test('a follower pressure q bends a pinned rod as 5qL⁴/384EI, and turns with it', () => {
  const q = 1e-7;
  const model = rod({ ...plane, left: 'pinned', right: 'roller', loads: [{ follower: q }] });
  const { state } = solve(model.problem);
  expect(model.position(state, 20)[1] / ((5 * q * 40 ** 4) / 384 / 200)).toBeCloseTo(1, 8);

  // On any curve it sums to q times the chord, turned by a right angle; a tangential load to the chord itself.
  const bent = rod({
    ...plane,
    section: stiffness(1e10),
    elements: 30,
    degree: 5,
    continuity: 4,
    loads: [{ follower: 0.02, tangential: 0.01 }],
  });
  const far = solve(bent.problem, { steps: 4 }).state;
  const [x, y] = bent.position(far);
  expect(y).toBeGreaterThan(15);
  expectNear(bent.reaction(far, 'left').force, [0.02 * y - 0.01 * x, -0.02 * x - 0.01 * y], 1e-7);
});

test('a cantilever sags under its weight and bends in a flow as qL⁴/8EI', () => {
  const fluid = { density: 2, diameter: 0.5, normalDrag: 4e-8, tangentialDrag: 0, velocity: () => [0, 3] };
  const model = rod({ ...plane, mass: 2, gravity: [0, -5e-8], fluid });
  expect(model.position(solve(model.problem).state)[1] / ((8e-8 * 40 ** 4) / 8 / 200)).toBeCloseTo(1, 8);
});

describe('modes', () => {
  const unit = { ...plane, to: [1, 0], elements: 20, mass: 1 };

  test.each([
    [3, 1, 23951.08, 19873.69, 3.516017],
    [3, 2, 11107.52, 3854.05, 3.516018],
    [5, 4, 38571.77, 3763.25, 3.516015],
  ])('degree %d and continuity %d lose their outliers', (degree, continuity, before, after, first) => {
    const [kept, removed] = [false, true].map((removeOutliers) => {
      const { problem, mass } = rod({ ...unit, section: stiffness(1e3, 1), degree, continuity, removeOutliers });
      return modes(problem, problem.start, { mass, count: 200 }).eigenvalues.map(Math.sqrt);
    });
    expectNear([kept.at(-1)], [before], 0.006);
    const quantity = `Degree ${degree}, continuity ${continuity}: highest ω without outliers`;
    reproduces('nguyen-rod', quantity, removed.at(-1), after, { absolute: 0.006 });
    expect(removed[0]).toBeCloseTo(first, 6);
  });

  test('a free rod in still water has three rigid motions, and bends with its added mass', () => {
    const fluid = { density: 4, diameter: 1, addedMass: 3 / Math.PI };
    const { problem, mass } = rod({ ...unit, section: stiffness(1e3, 1), left: 'free', fluid });
    const { eigenvalues } = modes(problem, problem.start, { mass, count: 4 });
    expectNear(eigenvalues, [0, 0, 0, 4.7300407 ** 4 / 4], 1e-3);
  });

  test("half of Euler's load halves the lowest eigenvalue", () => {
    const loads = [{ at: 1, force: [-(Math.PI ** 2) / 2, 0] }];
    const { problem, mass } = rod({ ...unit, section: stiffness(1e8, 1), left: 'pinned', right: 'roller', loads });
    const { eigenvalues } = modes(problem, solve(problem).state, { mass, count: 1 });
    expect(eigenvalues[0] / Math.PI ** 4).toBeCloseTo(0.5, 5);
  });
});

test.each([
  [{ degree: 1 }, /The rod needs degree 2/],
  [{ continuity: 0, name: 'The mast' }, /The mast needs continuity 1, but patch 0 has 0/],
  [{ to: [0, 0, 0] }, /no length/],
  [{ to: [1, 0] }, /"to" must be 3 finite numbers/],
  [{ left: 'free', loads: caseB }, /not supported.*move freely/],
  [{ left: 'pinned', loads: caseB }, /not supported.*turn freely/],
  [{ left: 'roller', right: 'roller', loads: caseB }, /not supported/],
  [{ left: 'glued' }, /glued/],
  [{ loads: [{ at: 41, force: [1, 0, 0] }] }, /load 0 acts at 41/],
  [{ loads: [{ moment: 1 }] }, /moment of load 0 must be 3/],
  [{ loads: [{ forces: [1, 0, 0] }] }, /forces/],
  [{ gravity: [0, 0, -1] }, /needs a "mass"/],
  [{ fluid: { density: 1 } }, /a density and a diameter/],
  [{ unitDirectors: true, continuity: 2 }, /Hermite/],
  [{ removeOutliers: true, loads: caseB }, /static force at its right end/],
  [{ section: neoHooke }, /needs a section law/],
  [{ section: withParameters(diagonalSection, { EI2: 1 }) }, /bend alike/],
  [{ section: bilayerSection }, /bend alike/],
])('bad input %# is named', (change, message) => expect(() => rod({ ...cantilever, ...change })).toThrow(message));

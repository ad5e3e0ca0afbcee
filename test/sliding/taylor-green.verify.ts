// Helmig, Key, Behr and Elgeti, section 4.1.
import { expect, test } from 'vitest';
import { dot, subtract } from 'pistou';
import { integrate, solve } from 'pistou/fem';
import { fourier, newtonian, withParameters } from 'pistou/laws';
import { flow } from 'pistou/physics';
import { meshInterface } from '../../src/spaces/mesh-interface.js';
import { reproduces } from '../validation/reproduces.js';
import { equalOrder, fourBlocks } from './blocks.js';

const { sin, cos, exp, PI } = Math;
const decay = ({ time, parameters: { eta } }) => exp(-8 * PI ** 2 * eta * time);
const shape = ([x, y]) => [-sin(2 * PI * y) * cos(2 * PI * x), sin(2 * PI * x) * cos(2 * PI * y)];
const velocity = (x, at) => shape(x).map((u) => u * decay(at));
/** It is zero at the origin. */
const pressure = ([x, y], at) => ((2 - cos(4 * PI * x) - cos(4 * PI * y)) / 4) * decay(at) ** 2;

const squares = (u, p) => [dot(u, u), p * p];
const squaredErrors = ({ u, p }, at) => squares(subtract(u.value, velocity(at.x, at)), p.value - pressure(at.x, at));
const squaredJumps = ({ u, p }) => squares(subtract(u.value, u.other.value), p.value - p.other.value);

function vortex(n, penalty, eta, options, stepping) {
  const { mesh, inner, outer } = fourBlocks(n);
  const { problem } = flow({
    ...equalOrder(mesh),
    fluid: withParameters(newtonian, { eta }),
    density: 1,
    sliding: { on: inner, penalty },
    boundaries: outer.map((on) => ({ on, velocity })),
    gauge: [0, 0],
    ...options,
  });
  const { state } = solve(problem, stepping);
  const term = problem.definition.terms.find(({ name }) => name === 'interface');
  return [
    ...integrate(problem, state, squaredErrors, { rule: 5 }),
    ...integrate(problem, state, squaredJumps, { term }),
  ];
}

const cases = {
  viscous: [0.1, { force: (x) => shape(x).map((u) => 0.8 * PI ** 2 * u) }, { duration: 0 }],
  convective: [1e-4, { theta: 1, initial: shape }, { duration: 0.0025, steps: 10, tolerance: 1e-6 }],
};

test.each([
  ['viscous', 30],
  ['viscous', 10],
  ['convective', 30],
  ['convective', 10],
])('the %s vortex on four blocks converges with α = %s', (name, penalty) => {
  const [coarse, fine] = [4, 8].map((n) => vortex(n, penalty, ...cases[name]));
  const [u, p, uJump, pJump] = coarse.map((error, k) => Math.log2(error / fine[k]) / 2);
  expect(Math.min(u, uJump)).toBeGreaterThan(1.85);
  expect(Math.min(p, pJump)).toBeGreaterThan(0.9);
  if (penalty !== 30) return;
  reproduces('helmig', `Taylor–Green on four blocks, ${name}: order of the velocity`, u, 1.85, 'at least');
});

const energies = ({ u, T }) => [dot(u.value, u.value) / 2, (T.value - 300) ** 2];

/** One vortex in a box without friction, at Re = Pe = 10,000. Returns its energy and the temperature's variance by step. */
function stirred(n, duration, terms = () => []) {
  const { mesh, inner, outer } = fourBlocks(n);
  const conductivity = withParameters(fourier, { k: 1e-4 });
  const { problem } = flow({
    ...equalOrder(mesh),
    fluid: withParameters(newtonian, { eta: 1e-4 }),
    density: 1,
    theta: 0.5,
    initial: ([x, y]) => [sin(PI * x) * cos(PI * y), -cos(PI * x) * sin(PI * y)],
    sliding: { on: inner },
    boundaries: outer.map((on, k) => ({ on, symmetry: k >> 2 })),
    heat: { conductivity, capacity: 1, dissipation: false, initial: ([x]) => 300 + cos(PI * x), boundaries: [] },
    gauge: 'mean',
    terms: terms(meshInterface(mesh, inner, 3)(mesh.coordinates).covered),
  });
  const history = [];
  const onStep = (state) => history.push(integrate(problem, state, energies));
  solve(problem, { duration, steps: 20 * duration, tolerance: 1e-7, maxCuts: 0, onStep });
  return history;
}

test('a vortex that crosses four interfaces for a long time never gains energy, and loses less on a finer mesh', () => {
  const long = stirred(2, 20);
  const fine = stirred(4, 0.5);
  const gains = long.slice(1).flatMap((now, step) => now.map((energy, k) => energy / long[step][k]));
  reproduces('helmig', 'Vortex at Re = 10,000, 400 steps: largest growth factor', Math.max(...gains), 1, 'at most');
  // Viscosity alone takes the energy at the rate 4π²η. The stabilisation's share should fall as h³.
  const [more, less] = [long, fine].map((history) => Math.log(history[4][0] / history[9][0]) / 0.25 - 4e-4 * PI ** 2);
  expect(Math.log2(more / less)).toBeGreaterThan(2.5);
});

test('with the signs that the paper prints for heat, the same run is unstable', () => {
  const reversed = ({ u, T }, { T: v }, { normal }) =>
    2 * Math.min(0, dot(u.value, normal)) * v.value * (T.value - T.other.value);
  const history = stirred(2, 1, (on) => [{ on, weak: reversed }]);
  expect(history.at(-1)[1]).toBeGreaterThan(10 * history[0][1]);
});

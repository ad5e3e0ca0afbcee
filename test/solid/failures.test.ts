import { ddot } from 'pistou';
import { boxMesh, lineMesh, mapMesh, rectangleMesh, sample, solve, StoppedError, withGroup } from 'pistou/fem';
import { fourier, hyperelastic, inelastic, linearElastic, neoHooke, withParameters } from 'pistou/laws';
import { solid } from 'pistou/physics';
import { expect, test, vi } from 'vitest';
import { watch } from '../watching.js';
import { mirrors } from './bodies.js';

const square = rectangleMesh({ divisions: 2 });
const squeezed = (law, x) =>
  solid({ mesh: square, law, supports: [...mirrors('left', 'bottom', 'top'), { on: 'right', x }] });

test('a cut step leaves no trace in the internal variables', () => {
  // It refuses strain increments above 0.03, and sums the time and the strain that it has seen.
  const law = inelastic({
    kinematics: 'small',
    parameters: {},
    state: { last: 0, travelled: 0, age: 0 },
    update(strain, { last, travelled, age }, _, dt) {
      const change = Math.abs(strain[0][0] - last);
      if (change > 0.03) throw new Error('Too far.');
      return { stress: strain, state: { last: strain[0][0], travelled: travelled + change, age: age + dt } };
    },
  });
  const part = squeezed(law, 0.1);
  const loads = [];
  const { state } = solve(part.problem, { duration: 7, onStep: ({ load }) => loads.push(load) });
  expect(loads).toEqual([0.25, 0.5, 0.75, 1]);
  const [{ term, response }] = part.materials;
  for (const { travelled, age } of sample(part.problem, state, (fields, at) => response(fields, at).state, { term })) {
    expect(travelled).toBeCloseTo(0.1, 12);
    expect(age).toBeCloseTo(7, 12);
  }
  expect(part.strainEnergy(state)).toBeUndefined();
});

test('an inverted element stops a law that has no logarithm', () => {
  const law = hyperelastic({ parameters: {}, energy: (F) => (ddot(F, F) - 3) ** 2 + F[0][1] ** 2 + F[1][0] ** 2 });
  let stopped;
  try {
    solve(squeezed(law, -1.5).problem, { maxCuts: 5 });
  } catch (error) {
    stopped = error;
  }
  expect(stopped).toBeInstanceOf(StoppedError);
  expect(stopped.message).toMatch(/inverted.*element \d/s);
  expect(stopped.last.load).toBe(21 / 32);
});

test('one long step does not pull a bar through its planes of symmetry', () => {
  // The stretches (a, b, b) leave the sides free if μ (1 − b²) = λ ln J, and so do (a, −b, −b).
  const mu = 1;
  const lambda = 20;
  const b = 0.4;
  const J = Math.exp((mu * (1 - b * b)) / lambda);
  const a = J / b ** 2;
  const part = solid({
    mesh: boxMesh({ divisions: 1 }),
    law: withParameters(neoHooke, { mu, lambda }),
    supports: mirrors('left', 'bottom', 'back'),
    loads: [{ on: 'right', traction: [mu * (a - (b * b) / a), 0, 0] }],
  });
  expect(part.maxDisplacement(solve(part.problem).state)).toBeCloseTo(Math.hypot(a - 1, b - 1, b - 1), 8);
});

test('an energy that rounding spoils comes with a warning', () => {
  const warn = vi.fn();
  watch({ warn });
  const part = squeezed(neoHooke, 1);
  const warningsAt = (load) => {
    part.strainEnergy(solve(part.problem, { load }).state);
    return warn.mock.calls.flat().filter((message) => /rounding/.test(message)).length;
  };
  expect([0, 1e-4, 1e-8, 2e-8].map(warningsAt)).toEqual([0, 0, 1, 1]);
});

const halves = withGroup(withGroup(square, 'low', { cells: ([, y]) => y < 0.5 }), 'near', { cells: ([x]) => x < 0.5 });
const law = linearElastic;

test.each([
  [{ law: undefined, laws: { low: law } }, /No law is given for element 2/],
  [{ laws: { low: law, near: law } }, /Two laws meet in element 0.*"low" and "near"/],
  [{ laws: { top: law } }, /needs a group of cells/],
  [{ law: fourier }, /kind conductivity/],
  [{ kinematics: '3d' }, /does not fit a mesh of 2/],
  [{ mesh: lineMesh({ divisions: 2 }) }, /the cells are lines/],
  [{ mesh: mapMesh(square, ([x, y]) => [x - 0.5, y]), kinematics: 'axisymmetric' }, /x is the radius/],
  [{ supports: mirrors('boundary') }, /normal to one axis/],
  [{ supports: [{ on: 'left', z: 0 }] }, /no z displacement/],
  [{ supports: [{ on: 'left', ux: 0 }] }, /Unknown key of a support "ux"/],
  [{ loads: [{ on: 'top', traction: [0, 0, 1] }] }, /3 with the last zero/],
  [{ loads: [{ on: 'low', pressure: 1 }] }, /needs a group of facets/],
  [{ load: [] }, /Unknown option of a solid "load"/],
])('bad options are refused: %#', (options, message) => {
  expect(() => solid({ mesh: halves, law, ...options })).toThrow(message);
});

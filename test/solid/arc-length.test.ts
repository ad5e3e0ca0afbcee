import { dot } from 'pistou';
import { arcLength, lagrange, lineMesh, mapMesh, problem, solve } from 'pistou/fem';
import { mooneyRivlin, withParameters } from 'pistou/laws';
import { solid } from 'pistou/physics';
import { expect, test } from 'vitest';
import { error, mirrors, quarterRing } from './bodies.js';

// Half of von Mises' truss: a bar from (0, 0) to (1, h) whose upper end moves vertically. With Green's strain and
// EA = 1, the force at the height z is z (h² − z²) / 2L³, which is extreme at z = ±h/√3.
const h = 0.3;
const forceAt = (z) => (z * (h * h - z * z)) / (2 * Math.hypot(1, h) ** 3);
const limit = forceAt(h / Math.sqrt(3));
const space = lagrange(mapMesh(lineMesh({ divisions: 1 }), ([s]) => [s, h * s]));
const bar = { energy: ({ u }, { geometry }) => 0.5 * (dot(geometry.ds(1), u.ds(1)) + dot(u.ds(1), u.ds(1)) / 2) ** 2 };
const pins = [
  { field: 'u', on: 'left' },
  { field: 'u', on: 'right', components: [0] },
];

test('a truss snaps through at its limit load', () => {
  const truss = problem({
    fields: { u: { space, components: 2 } },
    terms: [bar, { on: 'right', energy: ({ u }, { load }) => load * 2 * limit * u.value[1] }],
    prescribed: pins,
  });
  const { state, limits } = arcLength(truss, {
    steps: 5,
    onStep: ({ load, fields }) => expect(2 * limit * load).toBeCloseTo(forceAt(h + fields.u[3]), 11),
  });
  expect(limits.map(({ load }) => load)).toEqual([expect.closeTo(0.5, 8), expect.closeTo(-0.5, 8)]);
  expect(state.load).toBe(1);
  expect(h + state.fields.u[3]).toBeLessThan(-h);
});

test.each([
  ['a number', -1, (load) => load],
  ['a function', (_, { load }) => -Math.sinh(load), Math.sinh],
])('pushed through a soft spring by %s, it snaps back', (_, value, push) => {
  const k = 0.01;
  const truss = problem({
    fields: { u: { space, components: 2 }, end: { space } },
    terms: [bar, { on: 'right', energy: ({ u, end }) => 0.5 * k * (u.value[1] - end.value) ** 2 }],
    prescribed: [...pins, { field: 'end', on: 'boundary', value }],
  });
  // The spring's end is at h − z + force/k, which turns where d(force)/dz = k.
  const z = Math.sqrt((h * h - 2 * k * Math.hypot(1, h) ** 3) / 3);
  const turns = [z, -z].map((z) => expect.closeTo(h - z + forceAt(z) / k, 8));
  expect(arcLength(truss).limits.map(({ load }) => push(load))).toEqual(turns);
});

test('a rubber balloon passes its greatest pressure', () => {
  const pressureAt = (inner) => {
    const term = (stretch) => 2 / stretch + 0.5 / stretch ** 4;
    return term(Math.cbrt(inner ** 3 + 1.2 ** 3 - 1) / 1.2) - term(inner);
  };
  const greatest = Math.max(...Array.from({ length: 2000 }, (_, k) => pressureAt(1 + k / 1000)));
  const balloon = solid({
    mesh: quarterRing(1, 1.2, [2, 8]),
    law: withParameters(mooneyRivlin, { c1: 0.5, c2: 0, kappa: 1e5 }),
    kinematics: 'axisymmetric',
    mixed: true,
    supports: mirrors('bottom'),
    loads: [{ on: 'left', pressure: 1 }],
  });
  const { limits } = arcLength(balloon.problem, { steps: 8, until: (state) => balloon.maxDisplacement(state) > 0.6 });
  expect(error(limits[0].load, greatest)).toBeLessThan(1e-3);
  expect(() => solve(balloon.problem, { maxCuts: 2, maxIterations: 8 })).toThrow(/stopped after load 0/);
  expect(() => arcLength(balloon.problem, { maxSteps: 2 })).toThrow(/After 2 steps/);
});

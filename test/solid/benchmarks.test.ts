import { boxMesh, mapMesh, probe, rectangleMesh, sample, solve } from 'pistou/fem';
import { linearElastic, withParameters } from 'pistou/laws';
import { solid } from 'pistou/physics';
import { expect, test } from 'vitest';
import cylinder from '../../examples/solids/plastic-cylinder.js';
import { error, expectQuadratic, mirrors, warnings } from './bodies.js';

const rubbery = withParameters(linearElastic, { E: 250, nu: 0.4999 });
/** The rise of the upper corner, by DOLFINx 0.5.2 with cubic Taylor–Hood triangles on a graded 24 × 24 mesh. */
const COOK = 7.77;
const skewed = ([s, t, ...z]) => [48 * s, 44 * s + t * (44 - 28 * s), ...z];

function cook(grid, mixed) {
  const { dimension } = grid;
  const part = solid({
    mesh: mapMesh(grid, skewed),
    law: rubbery,
    mixed,
    supports: [{ on: 'left' }, ...(dimension === 3 ? mirrors('back', 'front') : [])],
    loads: [{ on: 'right', traction: [0, 100 / 16, 0] }],
  });
  return probe(part.problem, solve(part.problem).state, [48, 60, 0].slice(0, dimension), ({ u }) => u.value[1]);
}

test("Cook's membrane locks on linear elements, with a warning that names the cure", () => {
  const found = warnings();
  expect(cook(rectangleMesh({ divisions: 16 }), false)).toBeLessThan(0.4 * COOK);
  expect(found).toEqual([expect.stringContaining('mixed=true')]);
});

test.each([
  ['quad', 1, 32, false],
  ['quad', 2, 16, false],
  ['tri', 1, 16, true],
])("Cook's membrane does not lock in the mixed form on %s cells of degree %i", (cell, degree, divisions, raised) => {
  const found = warnings();
  expect(error(cook(rectangleMesh({ divisions, cell, degree }), true), COOK)).toBeLessThan(0.02);
  expect(found).toEqual(raised ? [expect.stringContaining('raised to 2')] : []);
});

test.each([
  ['hex', 16],
  ['tet', 6],
  ['wedge', 6],
  ['pyramid', 6],
])('nor does a slice of %s cells', (cell, n) => {
  warnings();
  expect(error(cook(boxMesh({ divisions: [n, n, 1], size: [1, 1, 4], cell }), true), COOK)).toBeLessThan(0.05);
});

test("a pressed cylinder has Hertz's contact width", () => {
  const E = 1000;
  const nu = 0.3;
  // A quarter of a unit cylinder on a hub, with cells that shrink towards its lowest point.
  const mesh = mapMesh(rectangleMesh({ divisions: [40, 12], degree: 2 }), ([s, t]) => {
    const angle = 0.12 * s + (Math.PI / 2 - 0.12) * s ** 6;
    const r = 1 - 0.05 * t - 0.65 * t ** 3;
    return [r * Math.sin(angle), -r * Math.cos(angle)];
  });
  const part = solid({
    mesh,
    law: withParameters(linearElastic, { E, nu }),
    supports: [...mirrors('left'), { on: 'top' }],
    contact: [{ on: 'bottom', distance: ([, y]) => y + 1, travel: [0, 0.004] }],
  });
  const { state } = solve(part.problem, { steps: 2 });
  const force = -2 * part.reaction(state)[1];
  const surface = sample(part.problem, state, ({ u }, { x }) => [x[0], x[1] + u.value[1] + 1 - 0.004], {
    on: 'bottom',
    rule: 20,
  });
  const halfWidth = Math.max(...surface.filter(([, gap]) => gap < 0).map(([x]) => x));
  expect(error(halfWidth, Math.sqrt((4 * force * (1 - nu ** 2)) / (Math.PI * E)))).toBeLessThan(0.03);
  expect(part.penetration(state)).toBeLessThan(0.002 * 0.004);
});

const expanded = (outer, yieldStress) =>
  cylinder.run({ ...cylinder.parameters, outer, yieldStress }, { show() {}, curve() {} });

test.each([
  [2, 1],
  [1.05, 2.5e8],
  [8, 250],
])('plastic-cylinder reaches its limit pressure with outer %f and yield stress %f', (outer, yieldStress) => {
  const { limitPressure, iterations } = expanded(outer, yieldStress);
  expect(error(limitPressure, (2 / Math.sqrt(3)) * yieldStress * Math.log(outer))).toBeLessThan(0.005);
  expect(iterations).toBeLessThanOrEqual(5 * cylinder.parameters.steps);
});

test.each([2, 8])('plastic-cylinder converges quadratically with outer %f', (outer) => {
  expectQuadratic(expanded(outer, 1).lastResiduals);
});

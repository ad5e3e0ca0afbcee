import { describe, expect, test } from 'vitest';
import { det, ddot, dot } from '../../transforms/math/tensor.js';
import { integrate, problem, solve } from '../../src/fem.js';
import { pointAt } from '../../src/geometry/spline/evaluate.js';
import { readOutline } from '../../src/io/outline.js';
import { parameterize } from '../../src/physics.js';
import { gridOf } from '../../src/physics/parameterize/grid.js';
import { type Patch, readSplines, splineDomain, splines } from '../../src/splines.js';
import { folderWith, pistou } from '../cli.js';
import { hasSharedData, sharedData } from '../requires.js';
import { reproduces } from '../validation/reproduces.js';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

const files = { duck: sharedData('gismo/core/duck_BRep.xml'), rotor: sharedData('gismo/elasticity/male_bdry.xml') };
const printed = { absolute: 5e-5 };

function winslow(shape: Patch): number {
  const { problem, stateOf } = gridOf(shape, 'winslow');
  return integrate(problem, stateOf(shape), ({ x }) => ddot(x.grad, x.grad) / det(x.grad));
}

describe.skipIf(!hasSharedData)('the shapes of Ji et al.', () => {
  test.each([
    ['duck', 'h1', [0.3022, 0.9257, 27.0234, 0.3545]],
    ['rotor', 'h2', [0.314, 0.9713, 2.7749, 0.1451]],
    ['rotor', 'h1', [0.5293, 0.9644, 0.7342, 0.0688]],
  ] as const)('Table 1: %s, %s', (name, method, row) => {
    const { json, status } = pistou(['parameterize', files[name], '--method', method, '--json']);
    expect([status, json.bijective, json.refinements]).toEqual([0, true, 0]);
    const label = `${name === 'duck' ? 'Duck' : 'Male rotor'}, ${method === 'h1' ? 'H¹' : 'H²'}`;
    reproduces('ji', `${label}: least scaled Jacobian`, json.minScaledJacobian, row[0], printed);
    reproduces('ji', `${label}: mean uniformity`, json.meanUniformity, row[3], printed);
    expect(json.meanScaledJacobian).toBeCloseTo(row[1], 4);
    expect(json.maxUniformity).toBeCloseTo(row[2], 4);
  });

  test("Winslow's duck", () => {
    const found = parameterize(readOutline(files.duck), { method: 'winslow' });
    reproduces('ji', 'Duck, Winslow: least scaled Jacobian', found.minScaledJacobian, 0.2986, printed);
    reproduces('hinz-grids', "Duck: least value of Winslow's functional", winslow(found.patch), 2.79781, {
      absolute: 5e-6,
    });
  });

  test("the unscaled form's duck is refused, and no geometry is written", () => {
    const out = folderWith();
    const flags = ['parameterize', files.duck, '--method', 'unscaled', '--json'];
    const refined = pistou([...flags, '--out', out]);
    const { json } = pistou([...flags, '--refinements', '0']);
    expect([refined.status, refined.json.bijective, json.bijective]).toEqual([1, false, false]);
    reproduces(
      'hinz-grids',
      'Duck, unscaled form, refused: least scaled Jacobian',
      json.minScaledJacobian,
      0,
      'at most',
    );
    expect(['report.html', 'patch.xml'].map((name) => existsSync(join(out, name)))).toEqual([true, false]);
  });

  test.each([
    { solver: 'anderson', preconditioner: 'identity' },
    { solver: 'anderson', preconditioner: 'diagonal' },
    { solver: 'anderson', preconditioner: 'block' },
    { solver: 'anderson' },
    { solver: 'pseudo-time' },
  ] as const)('the H² duck by %o', (options) => {
    const { minScaledJacobian, maxUniformity, stages } = parameterize(readOutline(files.duck), options);
    expect(stages.map(({ label }) => label)).toEqual([`h2, 80 points, ${options.solver}`]);
    expect(minScaledJacobian).toBeCloseTo(0.1895, 4);
    expect(maxUniformity).toBeCloseTo(90.4003, 3);
  });

  test('coarser nets lead to the same rotor in fewer steps', () => {
    const [direct, nested] = [0, 1].map((levels) => parameterize(readOutline(files.rotor), { levels }));
    expect(nested.stages).toHaveLength(2);
    expect(nested.maxUniformity).toBeCloseTo(2.7749, 4);
    expect(nested.stages[1].residuals.length).toBeLessThan(direct.stages[0].residuals.length);
  });

  test("Poisson's equation on the saved rotor converges with order 4", () => {
    const path = join(folderWith(), 'rotor.xml');
    expect(pistou(['parameterize', files.rotor, '--save', path]).status).toBe(0);
    const exact = (x: number[]) => Math.sin(dot(x, x) / 200);
    const source = (x: number[]) => (dot(x, x) / 1e4) * exact(x) - Math.cos(dot(x, x) / 200) / 50;
    const [coarse, fine] = [32, 64].map((elements) => {
      const space = splines(splineDomain(readSplines(path), { elements }), { degree: 3 });
      const poisson = problem({
        fields: { u: { space } },
        terms: [{ energy: ({ u }, { x }) => dot(u.grad, u.grad) / 2 - source(x) * u.value }],
        prescribed: [{ field: 'u', on: 'boundary', value: exact }],
      });
      return integrate(poisson, solve(poisson).state, ({ u }, { x }) => (u.value - exact(x)) ** 2, { rule: 9 });
    });
    reproduces('ji', "Poisson's equation on the rotor: order in L²", Math.log2(coarse / fine) / 2, 4, {
      absolute: 0.3,
    });
  });
});

test('the harmonic map of a quarter annulus', () => {
  const map = (xi: number, eta: number) => [Math.cos, Math.sin].map((f) => 2 ** xi * f((Math.PI * eta) / 2));
  const sides = [0, 1].flatMap((end) => [(t: number) => map(t, end), (t: number) => map(end, t)]);
  const { patch } = parameterize(sides, { tolerance: 1e-7 });
  const exact = Math.PI / (2 * Math.LN2) + (2 * Math.LN2) / Math.PI;
  reproduces('hinz-grids', "Quarter annulus: Winslow's functional", winslow(patch), exact, { relative: 1e-7 });
  pointAt(patch, [0.3, 0.6]).forEach((x, i) => expect(x).toBeCloseTo(map(0.3, 0.6)[i], 6));
});

test.each([
  ['a U', [0, 0, 3, 0, 3, 3, 2, 3, 2, 1, 1, 1, 1, 3, 0, 3], 7],
  ['a T', [1, 0, 2, 0, 2, 2, 3, 2, 3, 3, 0, 3, 0, 2, 1, 2], 5],
])('%s, with reflex kinks', (_, flat, area) => {
  const points = [...flat, ...flat.slice(0, 2)].flatMap((x, k, all) => (k % 2 ? [] : [[x, all[k + 1]]]));
  const found = parameterize([points]);
  expect(found.minScaledJacobian).toBeGreaterThan(0);
  expect(found.area).toBeCloseTo(area, 10);
});

test('the example has the area between rotor and casing', () => {
  const { values } = pistou(['run', 'lobed-rotor', '--set', 'lobes=4', '--set', 'depth=0.2', '--json']).json;
  expect(values.area / (Math.PI * (1.25 ** 2 - 1 - 0.2 ** 2 / 2))).toBeCloseTo(1, 3);
  expect(values.minScaledJacobian).toBeGreaterThan(0.5);
});

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkGradient, design, netOf } from 'pistou/design';
import { checkJacobian, integrate } from 'pistou/fem';
import { shell } from 'pistou/physics';
import { circle, extrude, readSplines, rectangle, refine, scaledBoundary, segment, writeSplines } from 'pistou/splines';
import ownShell from '../../examples/shells/shell.js';
import { folderWith } from '../cli.js';
import { run } from '../flow/run.js';
import { hasSharedData, sharedData } from '../requires.js';
import { off, quarter, sheet, solved, spaceOn } from './parts.js';

const { PI, cos, sin } = Math;
/** EI = 1 per width. */
const beamOf = (thickness) => ({ thickness, young: 12 / thickness ** 3, poisson: 0 });
const strip = (from, to) => sheet([from, 0, 0], [to, 0, 0], [from, 0.2, 0], [to, 0.2, 0]);
const clamp = { on: 'patch0.left', rotation: 0 };

test.each([
  ['one patch', [strip(0, 1)], 16],
  ['two', [strip(0, 0.5), strip(0.5, 1)], 8],
])('a strip of %s rolls into a circle', (_, patches, elements) => {
  const loads = [{ on: 'right', moment: -2 * PI }];
  const options = {
    space: spaceOn(patches, 5, [elements, 1]),
    ...beamOf(0.005),
    nonlinear: true,
    supports: [clamp],
    loads,
  };
  const { at, problem, state } = solved(options, { steps: 16 });
  for (const s of [0.25, 0.5, 0.8, 1]) {
    const [x, , z] = at([s, 0.1, 0]);
    const miss = Math.hypot(s + x - sin(2 * PI * s) / (2 * PI), z - (1 - cos(2 * PI * s)) / (2 * PI));
    expect.soft(miss).toBeLessThan(1e-3);
  }
  expect(checkJacobian(problem, state).ok).toBe(true);
});

test('a cantilever follows the elastica, and a turned clamp turns it rigidly', () => {
  const options = { space: spaceOn(strip(0, 1), 5, [8, 1]), ...beamOf(0.005), nonlinear: true };
  const bent = solved({ ...options, supports: [clamp], loads: [{ on: 'right', force: [0, 0, 2] }] }, { steps: 4 });
  // From θ″ + 2 cos θ = 0, by shooting with SciPy.
  const [x, , z] = bent.at([1, 0, 0]);
  expect(Math.max(off(x, -0.16064), off(z, 0.49346))).toBeLessThan(1e-4);
  const turned = solved({ ...options, supports: [{ ...clamp, rotation: 2 }] }).at([1, 0, 0]);
  expect(Math.hypot(turned[0] + 1 - cos(2), turned[2] - sin(2))).toBeLessThan(1e-8);
});

test.each([false, true])('a closed tube with C⁰ knots swells under pressure; nonlinear: %s', (nonlinear) => {
  const { at } = solved({
    space: spaceOn(extrude(circle(), [0, 0, 1]), 4, [8, 1]),
    ...{ thickness: 0.001, young: 1000, poisson: 0, nonlinear },
    supports: [
      { on: 'bottom', components: [2] },
      { at: [1, 0, 0], components: [1] },
      { at: [-1, 0, 0], components: [1] },
      { at: [0, 1, 0], components: [0] },
    ],
    loads: [{ pressure: -0.1 }],
  });
  // E t (λ² − 1) / 2 = p R
  expect(off(at([1, 0, 1])[0], nonlinear ? Math.sqrt(1.2) - 1 : 0.1)).toBeLessThan(1e-5);
});

test.each(['strong', 'nitsche'])('a fold and a flipped third sheet carry moments; %s', (method) => {
  const up = sheet([1, 0, 0], [1, 0, 1], [1, 0.2, 0], [1, 0.2, 1]);
  const down = sheet([1, 0.2, 0], [1, 0.2, -1], [1, 0, 0], [1, 0, -1]);
  const loads = [
    { on: 'patch1.right', force: [3, 0, 0] },
    { on: 'patch2.right', force: [1, 0, 0] },
  ];
  const { at } = solved({
    space: spaceOn([strip(0, 1), up, down], 3, 2),
    ...beamOf(0.1),
    method,
    supports: [clamp],
    loads,
  });
  // The stem stretches by 4 / EA, and its end turns by 3 − 1.
  expect(off(at([1, 0.1, 1])[0], 4 / 1200 + 2 + 1)).toBeLessThan(1e-9);
  expect(off(at([1, 0.1, -1])[0], 4 / 1200 - 2 + 1 / 3)).toBeLessThan(1e-9);
});

const section = { thickness: 0.05, young: 1e4, poisson: 0.3 };
const loads = [{ force: [0.01, 0, -0.02] }, { pressure: 0.02 }];

test.each([{}, { method: 'nitsche' }, { nonlinear: true }])('the gradient by shape and thickness: %o', (options) => {
  const surface = refine(
    quarter([
      [1, 0],
      [0.8, 1],
    ]),
    { degree: 2 },
  );
  const model = shell({ space: spaceOn(surface, 3, 3), ...section, ...options, supports: [clamp], loads });
  const { points, weights } = netOf(model.problem);
  const shaped = design(model.problem, {
    variables: { points, weights, parameters: { thickness: 0.05 } },
    quantities: { energy: { integral: model.energy }, sag: { value: ({ u }) => u.value[2], at: [0, 1, 0] } },
    objective: ({ energy, sag }) => energy + 0.01 * sag,
  });
  const { ok, order } = checkGradient(shaped);
  expect(ok).toBe(true);
  expect(order).toBeCloseTo(2, 1);
});

test('the gradient by the rise of a trimmed shell is that of shells made anew', () => {
  const spaceAt = (rise) =>
    scaledBoundary(circle(), { degree: 3, centres: [[0.1, 0]], surface: ([x, y]) => [x, y, rise * cos(x + y * y)] });
  const designAt = (rise) => {
    const model = shell({ space: spaceAt(rise), ...section, supports: [{ on: 'boundary' }], loads });
    const [low, high] = [0, 1].map((own) => netOf(spaceAt(own)).points);
    return design(model.problem, {
      variables: { rise },
      changes: ({ rise }) => ({ points: low.map((x, a) => x.map((c, i) => c + rise * (high[a][i] - c))) }),
      parametric: ['u'],
      quantities: { energy: { integral: model.energy } },
      objective: ({ energy }) => energy,
    }).evaluate();
  };
  const slope = (designAt(0.3001).objective - designAt(0.2999).objective) / 2e-4;
  expect(off(designAt(0.3).gradients().objective.rise, slope)).toBeLessThan(1e-5);
});

test('the surface and its trimming curves come from files', () => {
  const folder = folderWith();
  const [geometry, trim] = ['surface.xml', 'trim.xml'].map((name) => join(folder, name));
  writeSplines(geometry, rectangle({ size: [4, 1] }));
  writeSplines(trim, segment([0.75, -1], [0.75, 2]));
  for (const [length, more] of [
    [4, {}],
    [3, { trim }],
  ]) {
    const found = run(ownShell, { geometry, ...more, ...beamOf(0.1), force: [0, 0, 1], elements: 2 });
    expect(off(found.maxDisplacement, length ** 4 / 8)).toBeLessThan(1e-8);
    expect(off(found.strainEnergy, length ** 5 / 40)).toBeLessThan(1e-8);
  }
});

test('slender patches at a tiny hole give a refined result or none', () => {
  const surface = ([x, y]) => [x, y, x * x - y * y];
  const pierced = (radius) =>
    solved(
      {
        space: scaledBoundary(rectangle({ origin: -0.5 }), {
          degree: 4,
          elements: 4,
          surface,
          trim: [circle({ radius, centre: [0.3, 0] })],
        }),
        ...section,
        supports: [{ on: 'left' }, { on: 'bottom' }],
        loads: [{ force: [0, 0, 1] }],
      },
      { maxCuts: 0 },
    );
  // Clapeyron's theorem
  const { problem, state, energy } = pierced(0.01);
  const work = integrate(problem, state, ({ u }) => u.value[2], { rule: 10 });
  expect(off(integrate(problem, state, energy, { rule: 10 }), work / 2)).toBeLessThan(1e-5);
  expect(() => pierced(0.002)).toThrow(/too ill-conditioned|singular/);
  expect(() => pierced(0.0002)).toThrow(/"trim0" at .* is too short for its centre/);
});

test.skipIf(!hasSharedData)('the hyperbolic paraboloid of four patches in a file', () => {
  const geometry = readSplines(sharedData('gismo/shells/4p_hyperboloid_geom.xml'));
  const { at } = solved({
    space: spaceOn(geometry, 5, 16, { groups: { wall: { facets: ([x]) => x < -0.499999 } } }),
    ...{ thickness: 0.01, young: 2e11, poisson: 0.3 },
    supports: [{ on: 'wall', rotation: 0 }],
    loads: [{ force: [0, 0, -80] }],
  });
  expect(off(at([0.5, 0, 0.25])[2], -0.93137e-4)).toBeLessThan(3e-3);
});

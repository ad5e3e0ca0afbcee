import { join } from 'node:path';
import { InputError } from 'pistou';
import { rectangleMesh } from 'pistou/fem';
import * as physics from 'pistou/physics';
import { describe, expect, test } from 'vitest';
import example from '../../examples/data-driven/data-driven-truss.js';
import { folderWith } from '../cli.js';
import { bar, grid, measured, quietHost } from './samples.js';

const { continuum, directorBeam, fitManifold, readData, solveNearest, solveOnManifold, truss } = physics;
const file = (text) => join(folderWith({ 'data.csv': text }), 'data.csv');
const one = { strain: [1], stress: [1] };
const mesh = {
  nodes: [
    [0, 0, 0],
    [0, 0, 1],
  ],
  elements: [[0, 1]],
};
const supports = [{ on: [0] }];
const plate = continuum({ mesh: rectangleMesh({ divisions: 1 }), supports });
const weighted = (weight) => () => solveNearest(plate, { strain: [[1, 1, 1]], stress: [[1, 1, 1]] }, { weight });

test.each([
  [() => solveNearest(bar(), { strain: [], stress: [] }), /empty/],
  [() => physics.solveByEnumeration(bar(), { strain: [1, NaN], stress: [1, 2] }), /strain in row 1 .* finite/],
  [() => physics.solveFixedData(bar(), { strain: [1], stress: [Infinity] }), /stress in row 0 .* finite/],
  [() => fitManifold({ strain: [1, 2], stress: [1] }, () => [0], {}), /2 rows of strain, but 1/],
  [() => solveNearest(plate, one), /array of 3 finite/],
  [() => solveNearest(bar(), one, { weight: 0 }), /positive definite/],
  [() => solveOnManifold(bar(), (e) => e, { weight: -1 }), /positive definite/],
  [
    weighted([
      [1, 2, 0],
      [2, 1, 0],
      [0, 0, 1],
    ]),
    /positive definite/,
  ],
  [
    weighted([
      [1, 1, 0],
      [1, 1, 0],
      [0, 0, 1],
    ]),
    /positive definite/,
  ],
  [
    weighted([
      [1, 0.5, 0],
      [0, 1, 0],
      [0, 0, 1],
    ]),
    /symmetric/,
  ],
  [weighted([1, NaN, 1]), /finite/],
  [() => solveNearest(bar(), one, { neighbors: 2 }), /neighbours/],
  [() => solveNearest(bar(), one, { neighbours: 2 }), /too few/],
  [() => physics.solveByEnumeration(grid(2, 1, 1), measured(10)), /Use solveNearest/],
  [() => solveOnManifold(bar(), ([e], [s]) => s - e), /array of 1/],
  [() => solveOnManifold(bar(), { stress: (e) => e, strain: (s) => s }), /one of/],
  [() => truss({ mesh, supports, load: [] }), /loads/],
  [() => truss({ mesh, supports, area: -1 }), /area/],
  [() => truss({ mesh, supports, loads: [{ on: [2], force: [1, 0, 0] }] }), /nodes from 0 to 1/],
  [() => truss({ mesh, supports, loads: [{ on: [1], moment: [1, 0, 0] }] }), /moment/],
  [() => truss({ mesh: { ...mesh, elements: [[1, 2]] }, supports }), /Element 0/],
  [
    () =>
      directorBeam({
        mesh,
        supports,
        directors: () => [
          [0, 1, 0],
          [1, 0, 0],
          [0, 0, 1],
        ],
      }),
    /right-handed/,
  ],
  [
    () =>
      directorBeam({
        mesh,
        supports,
        directors: () => [
          [0, 1, 0],
          [1, 0, 0],
          [0, 0, -1],
        ],
      }),
    /first node to its second/,
  ],
  [() => readData(file('strain,stress\n0,0\n0.1,NaN\n0.2,3\n')), /line 3/],
  [() => readData(file('stretch,stress\n1,0\n1.1,2\n')), /is a stretch/],
  [() => fitManifold(measured(20), ([e], [s], { a, b }) => [a * s - b * e], { a: 1, b: 1 }), /vanish/],
])('bad input %# is refused', (attempt, message) => {
  expect(attempt).toThrow(message);
  expect(attempt).toThrow(InputError);
});

describe('a fitted manifold', () => {
  test('has the line and standard error of linear regression', () => {
    const data = measured(200, 0.2);
    const { parameters, standardErrors, rms } = fitManifold(data, ([e], [s], { E }) => [s - E * e], { E: 1 });
    const sum = (f) => data.strain.reduce((total, e, k) => total + f(e, data.stress[k]), 0);
    const E = sum((e, s) => e * s) / sum((e) => e * e);
    const squares = sum((e, s) => (s - E * e) ** 2);
    expect(parameters.E).toBeCloseTo(E, 5);
    expect(rms).toBeCloseTo(Math.sqrt(squares / 200), 10);
    expect(standardErrors.E).toBeCloseTo(Math.sqrt(squares / 199 / sum((e) => e * e)), 8);
  });

  test('finds coefficients that are far from their start', () => {
    const strain = Array.from({ length: 21 }, (_, k) => (k - 10) * 4e-4);
    const stress = strain.map((e) => 7e4 * e - 1e9 * e ** 3);
    const { parameters } = fitManifold({ strain, stress }, ([e], [s], { a, c }) => [s - a * e - c * e ** 3], {
      a: 1,
      c: 1,
    });
    expect([parameters.a / 7e4, parameters.c / -1e9]).toEqual([expect.closeTo(1, 8), expect.closeTo(1, 8)]);
  });

  test('comes from a file in any unit, shows its residual, and warns beyond the data', async () => {
    const rows = Array.from({ length: 401 }, (_, k) =>
      `${(k - 200) / 500};${(70 * (k - 200)) / 50_000}`.replaceAll('.', ','),
    );
    const data = file(`Tension test\nstrain (%);stress (GPa)\n${rows.join('\r\n')}\n`);
    const host = quietHost();
    const values = await example.run({ ...example.parameters, data, bays: 1, force: 7 }, host);
    expect(values.fitted.a).toBeCloseTo(70_000, 3);
    // By virtual work, the tip sinks by Σ N² L / (E A F), with N = F, −√2 F and F in three of the bars.
    expect(values.tipOnManifold[1] / ((-7 * 500 * (2 + 2 * Math.SQRT2)) / 7e6)).toBeCloseTo(1, 4);
    expect(host.curves[1].series[0].y).toHaveLength(401);
    const { manifold } = fitManifold(readData(data), ([e], [s], { E }) => [s - E * e], { E: 1 });
    expect([0.2, 0.3].map((force) => solveOnManifold(bar(force), manifold).warnings.length)).toEqual([0, 1]);
  });
});

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { matmul, rotationFromVector } from 'pistou';
import { neural, stress } from 'pistou/laws';
import { describe, expect, test } from 'vitest';
import { fitNetwork } from '../../src/materials/neural/fit.js';
import { folderWith, main, pistou } from '../cli.js';

/** The nominal stresses of an incompressible Mooney–Rivlin solid with c1 = 0.2 and c2 = 0.02 MPa. */
const mooney = {
  uniaxial: (x) => 2 * (x - x ** -2) * (0.2 + 0.02 / x),
  biaxial: (x) => 2 * (x - x ** -5) * (0.2 + 0.02 * x * x),
  planar: (x) => 2 * (x - x ** -3) * 0.22,
};
const stretches = Array.from({ length: 12 }, (_, k) => 1 + k / 6);
const tests = Object.entries(mooney).map(([loading, P]) => ({
  name: loading,
  loading,
  measure: 'stretch',
  strain: stretches,
  stress: stretches.map(P),
  trueStress: false,
}));

/** A saved network as users hold it. It must go on loading. */
const saved = {
  format: 'pistou-law',
  version: 1,
  law: { network: 'convex-invariants' },
  parameters: {
    first: [[2, 1]],
    firstBias: [0],
    second: [[1]],
    skip: [[0.5, 0]],
    secondBias: [0],
    output: [900],
    direct: [300, 100],
    kappa: 2e5,
  },
  stressUnit: 'kPa',
};

describe('training', () => {
  test('learns a law from two tests well enough to predict the third', () => {
    const { rms, leftOutRms, law } = fitNetwork(tests, { epochs: 600, leaveOut: 'planar' });
    expect(rms).toBeLessThan(0.01);
    expect(leftOutRms).toBeLessThan(0.02);

    const I = rotationFromVector([0, 0, 0]);
    const F = [
      [1.4, 0.3, 0],
      [0, 0.9, 0.1],
      [0.2, 0, 0.8],
    ];
    const Q = rotationFromVector([1, 2, 3]);
    expect(law.energy(I, law.parameters)).toBe(0);
    expect(Math.hypot(...stress(law, I).flat())).toBeLessThan(1e-14);
    expect(law.energy(matmul(Q, F), law.parameters)).toBeCloseTo(law.energy(F, law.parameters), 12);
  });

  test('depends on its seed alone, and not on the tests left out', () => {
    const weights = (some, options) => fitNetwork(some, { epochs: 5, ...options }).law.parameters;
    expect(weights(tests, { leaveOut: 'planar' })).toEqual(weights(tests.slice(0, 2), {}));
    expect(weights(tests, { seed: 2 })).not.toEqual(weights(tests, { seed: 1 }));
  });
});

test('weights that are negative, missing or misshapen are refused', () => {
  expect(() => neural({ ...saved.parameters, second: [[-1]] })).toThrow(/second .* at least 0/);
  expect(() => neural({ ...saved.parameters, output: [1, 2] })).toThrow(/"output", an array of 1/);
  expect(() => neural({ kappa: 1 })).toThrow(/"first"/);
});

describe('the command', () => {
  const table = `stretch,stress (kPa)\n${stretches.map((x) => `${x},${1000 * mooney.uniaxial(x)}`).join('\n')}\n`;

  test('saves a network in the unit of its data', () => {
    const folder = folderWith({ 'pull.csv': table });
    const { json } = pistou(
      [
        'fit',
        'neural',
        '--uniaxial',
        'pull.csv',
        '--epochs',
        '200',
        '--set',
        'kappa=1 GPa',
        '--save',
        'net.json',
        '--json',
      ],
      folder,
    );
    const { parameters, stressUnit } = JSON.parse(readFileSync(join(folder, 'net.json'), 'utf8'));
    expect([stressUnit, parameters.kappa]).toEqual(['kPa', expect.closeTo(1e6, 3)]);
    expect(json.warnings[0]).toMatch(/One kind of test/);
    const P = stress(neural(parameters), [
      [2, 0, 0],
      [0, Math.SQRT1_2, 0],
      [0, 0, Math.SQRT1_2],
    ]);
    expect((P[0][0] - (P[2][2] * Math.SQRT1_2) / 2) / (1000 * mooney.uniaxial(2))).toBeCloseTo(1, 1);
  });

  test('without TensorFlow.js, training says what to install and a saved network still works', () => {
    const hide = `const Module = require('node:module');
      const resolve = Module._resolveFilename;
      Module._resolveFilename = (name, ...rest) => resolve.call(Module, name.replace('@tensorflow', '@absent'), ...rest);`;
    const cwd = folderWith({ 'pull.csv': table, 'hide.cjs': hide, 'net.json': JSON.stringify(saved) });
    const without = (...args) =>
      spawnSync(process.execPath, ['--require', './hide.cjs', main, ...args], { cwd, encoding: 'utf8' });
    const training = without('fit', 'neural', '--uniaxial', 'pull.csv');
    expect([training.status, training.stderr]).toEqual([2, expect.stringContaining('npm install @tensorflow/tfjs')]);
    const exported = JSON.parse(without('export', 'net.json', '--umat', '--json').stdout);
    expect(exported.parameters).toEqual({
      ...saved.parameters,
      output: [expect.closeTo(0.9, 14)],
      direct: [expect.closeTo(0.3, 14), expect.closeTo(0.1, 14)],
      kappa: 200,
    });
  });
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { add, identity } from 'pistou';
import { boxMesh, lagrange, problem, solve } from 'pistou/fem';
import { neural } from 'pistou/laws';
import { expect, test } from 'vitest';
import { folderWith, pistou } from '../cli.js';
import { hasSharedData, sharedData } from '../requires.js';

const file = sharedData('measured/Treloar.txt');
const fit = [
  'fit',
  'neural',
  '--uniaxial',
  `${file}:1,2`,
  '--planar',
  `${file}:3,4`,
  '--biaxial',
  `${file}:5,6`,
  '--json',
];

test.skipIf(!hasSharedData)("a network on Treloar's three tests is an ordinary law", () => {
  const folder = folderWith();
  expect(pistou([...fit, '--save', 'net.json'], folder).json.rms).toBeLessThan(0.08);
  expect(pistou(['check', 'net.json', '--json'], folder).json.ok).toBe(true);
  expect(pistou(['export', 'net.json', '--umat'], folder).stdout).toMatch(/umat_/);
  expect(pistou(['run', 'solid', '--set', 'law=net.json', '--json'], folder).json.values.strainEnergy).toBeGreaterThan(
    0,
  );

  const law = neural({ ...JSON.parse(readFileSync(join(folder, 'net.json'), 'utf8')).parameters, kappa: 10 });
  const block = problem({
    fields: { u: { space: lagrange(boxMesh({ divisions: 3 })), components: 3 } },
    terms: [{ energy: ({ u }) => law.energy(add(identity(3), u.grad), law.parameters) }],
    prescribed: [
      { field: 'u', on: 'left' },
      { field: 'u', on: 'right', value: [1, 0.3, 0] },
    ],
  });
  for (const residuals of solve(block, { steps: 4, tolerance: 1e-13 }).residuals) {
    const [a, b, c] = residuals.filter((r) => r > 1e-13).slice(-3);
    expect(Math.log(c / b) / Math.log(b / a)).toBeGreaterThan(1.5);
  }
});

test.skipIf(!hasSharedData)('without the planar test, it predicts that test', () => {
  expect(pistou([...fit, '--leave-out', 'planar']).json.leftOutRms).toBeLessThan(0.08);
});

// Files as users stored them. Never rewrite one: a new format version adds a file. The checkpoint is in ../scale.
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { design, optimise } from 'pistou/design';
import { lagrange, lineMesh, problem } from 'pistou/fem';
import { stress } from 'pistou/laws';
import { expect, test } from 'vitest';
import { loadLaw } from '../../src/cli/law.js';
import { folderWith } from '../cli.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const read = (path) => JSON.parse(readFileSync(path, 'utf8'));
const shear = [
  [1, 2, 0],
  [0, 1, 0],
  [0, 0, 1],
];

// Both were fitted in kPa to Gent's law with μ = 300 and Jm = 80. A formula declares no units, so it stays in kPa.
test.each([
  ['law-1.json', 0.3],
  ['formula-1.json', 300],
])('%s gives the shear stress of Gent', async (name, mu) => {
  expect(stress(await loadLaw(here(name)), shear)[0][1]).toBeCloseTo((2 * mu) / (1 - 4 / 80), 9);
});

test('a network of version 1 keeps its meaning', async () => {
  const p = read(here('network-1.json')).parameters;
  const sum = (list) => list.reduce((a, b) => a + b);
  const softplus = (z) => Math.log(1 + Math.exp(z));
  // In simple shear by 2, both invariants are 7.
  const N = (x) => {
    const first = p.first.map((row, i) => softplus(x * sum(row) + p.firstBias[i]));
    const inputs = p.second.map(
      (row, i) => sum(row.map((w, j) => w * first[j])) + x * sum(p.skip[i]) + p.secondBias[i],
    );
    return sum(inputs.map((z, i) => p.output[i] * softplus(z))) + x * sum(p.direct);
  };
  const law = await loadLaw(here('network-1.json'));
  expect(law.energy(shear, law.parameters)).toBeCloseTo((N(Math.sqrt(7 / 3) - 1) - N(0)) / 1000, 12);
});

test('an optimisation of version 1 goes on', async () => {
  const bar = problem({
    fields: { u: { space: lagrange(lineMesh({ divisions: 1 })) } },
    parameters: { E: 1 },
    terms: [{ energy: ({ u }, { parameters }) => 0.5 * parameters.E * u.grad[0] ** 2 - u.value }],
    prescribed: [{ field: 'u', on: 'left' }],
  });
  const study = design(bar, {
    variables: { parameters: { E: 1 } },
    quantities: { tip: { value: ({ u }) => u.value, at: [1] } },
    objective: ({ tip }) => (tip - 0.2) ** 2,
  });
  const resume = join(folderWith(), 'run.json');
  copyFileSync(here('optimisation-1.json'), resume);
  const { history } = read(resume);
  const best = await optimise(study, { lower: 0.1, upper: 10, resume });
  expect(best.history.slice(0, history.length)).toEqual(history);
  expect(best.variables.parameters.E).toBeCloseTo(2.5, 3);
});

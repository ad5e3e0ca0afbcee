import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, pistou } from '../cli.js';

const lawFile = (extra = '') => `import { ddot, det } from 'pistou';
import { hyperelastic } from 'pistou/laws';
export default hyperelastic({
  parameters: { mu: 0.3, kappa: 500 },
  energy: (F, { mu, kappa }) => (mu / 2) * (det(F) ** (-2 / 3) * ddot(F, F) - 3) + kappa * (det(F) - 1) ** 2${extra},
});`;
const table = (header, row) => [header, ...[1, 1.5, 2, 2.5, 3].map((l) => row(l).join(','))].join('\n');
const tension = table('stress (kPa),strain (%)', (l) => [400 * (l - l ** -2), 100 * (l - 1)]);

test('a fit comes out in the first unit, and the saved law is driven in MPa', () => {
  const bulge = table('true strain,true stress [MPa]', (l) => [Math.log(l), 0.4 * (l ** 2 - l ** -4)]);
  const folder = folderWith({ 'a.csv': tension, 'b.csv': bulge });
  const { json } = pistou(
    'fit neoHooke --uniaxial a.csv --biaxial b.csv --set mu=100 --out out --json'.split(' '),
    folder,
  );
  expect(json).toMatchObject({
    parameters: { mu: expect.closeTo(400, 6), lambda: 10_000 },
    rms: expect.closeTo(0, 6),
    stressUnit: 'kPa',
    undetermined: ['lambda'],
  });
  expect(['report.html', 'fit.csv'].filter((name) => !existsSync(join(folder, 'out', name)))).toEqual([]);
  const driven = pistou('drive out/law.json --stretch 2 --incompressible --json'.split(' '), folder).json;
  expect(driven.columns.stress11.at(-1)).toBeCloseTo(0.4 * 1.75, 8);
});

test("a user's law is fitted, and its saved form finds the file again", () => {
  const folder = folderWith({ 'mine.ts': lawFile(), 'a.csv': table('x,y,z', (l) => [l, 7, 0.4 * (l - l ** -2)]) });
  const { status, stdout } = pistou('fit mine.ts --uniaxial a.csv:x,z --save laws/fitted.json'.split(' '), folder);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/kappa +500 +held: the data cannot determine it/)]);
  const driven = pistou('drive fitted.json --path shear --strain 1 --json'.split(' '), join(folder, 'laws')).json;
  expect(driven.columns.stress12.at(-1)).toBeCloseTo(0.4, 8);
});

test('a fault exits 1 with its state', () => {
  const { status, stdout } = pistou(['check', 'mine.ts'], folderWith({ 'mine.ts': lawFile(' + ddot(F, F)') }));
  expect([status, stdout]).toEqual([1, expect.stringMatching(/prestressed.*at the identity:\n {2}F = \[\[1, 0, 0\]/s)]);
});

test('a path from a file mixes strain and stress control', () => {
  const folder = folderWith({ 'path.csv': 'TIME (MIN),strain11 (%),stress22 (GPa)\n0,0,0\n1,0.1,0.05\n' });
  const { columns } = pistou('drive linear-elastic --path path.csv --json'.split(' '), folder).json;
  expect([columns.time[1], columns.stress11[1]]).toEqual([60, expect.closeTo(210 + 0.3 * 50, 8)]);
});

test('a stress beyond the limit exits 1, and keeps the steps before it', () => {
  const folder = folderWith();
  const { status, stderr } = pistou(
    'drive von-mises --set hardening=0 --stress 300 --steps 3 --csv a.csv'.split(' '),
    folder,
  );
  expect([status, stderr]).toEqual([1, expect.stringMatching(/cannot reach stress11 = 300/)]);
  expect(readFileSync(join(folder, 'a.csv'), 'utf8').trim().split('\n')).toHaveLength(4);
});

test.each([
  ['check rubber', /Unknown law "rubber"/],
  ['fit gent --uniaxial a.csv', /ambiguous/],
  ['drive gent --strain 1 --stress 1', /only one/],
])('%s exits 2', (command, error) => {
  const { status, json } = pistou(
    [...command.split(' '), '--json'],
    folderWith({ 'a.csv': table('strain,stress', (l) => [l, l - 1]) }),
  );
  expect([status, json]).toEqual([2, { ok: false, error: expect.stringMatching(error) }]);
});

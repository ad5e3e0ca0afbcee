import { expect, test } from 'vitest';
import { mooneyRivlin, stress } from '../../laws/index.js';
import { loadLaw, parseSettings } from '../../src/cli/law.js';
import { tablePath } from '../../src/materials/drive/table-path.js';
import { measureOf, recognise } from '../../src/materials/fit/columns.js';
import { formulaLaw } from '../../src/materials/formula.js';
import { decodeSavedLaw } from '../../src/materials/saved.js';
import { parseQuantity } from '../../src/materials/units.js';
import { InputError } from '../../transforms/errors.js';

test.each([
  ['210 GPa', 'MPa', 210_000],
  ['210GPa', undefined, 210_000],
  ['210 GPa', 'Pa', 210e9],
  ['5 N/mm²', 'MPa', 5],
  ['1 ksi', 'MPa', expect.closeTo(6.894757, 6)],
  ['7850 kg/m^3', undefined, 7.85e-9],
  ['1290 Pa s', 'MPa s', 0.00129],
  ['36 1/h', '1/s', 0.01],
  ['20 °C', 'K', 293.15],
  ['180 deg', '1', expect.closeTo(Math.PI, 13)],
  ['2%', '1', 0.02],
  ['1, 2, 3 min', 's', [60, 120, 180]],
])('%s in %s', (text, unit, value) => expect(parseQuantity('x', text, unit)).toEqual(value));

test.each([
  [['E=2 m'], /measured in MPa/],
  [['nu=0.3 MPa'], /pure number/],
  [['nu=0,3'], /point for decimals/],
  [['E=steel'], /must be a number/],
  [['E='], /must be a number/],
  [['E=3 bananas'], /bananas/],
  [['E=-1'], /above 0/],
  [['G=1'], /Unknown parameter "G"/],
  [['E'], /name=value/],
])('--set %s is refused', async (texts, message) => {
  const loading = (async () => loadLaw('von-mises', parseSettings(texts)))();
  await expect(loading).rejects.toThrow(InputError);
  await expect(loading).rejects.toThrow(message);
});

test('a formula is a law like any other', () => {
  const F = [
    [1.3, 0.2],
    [0, 0.8],
  ];
  const law = formulaLaw('c1*(I1-3) + c2*(I2-3)', { c1: '150 kPa', c2: '0.015' });
  expect(stress(law, F).flat()).toEqual(
    stress(mooneyRivlin, F)
      .flat()
      .map((x) => expect.closeTo(x, 12)),
  );
  expect(
    formulaLaw('-J^2 + 2^3^2').energy(
      [
        [2, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
      {},
    ),
  ).toBe(508);
});

test.each([
  ['c*(I1-3)', /--set c=/],
  ['c(I1-3)', /write c\*/],
  ['I3-1', /Unknown invariant/],
  ['2*3', /none of/],
  ['(I1-3', /cannot be read/],
  ['I1 + "text"', /cannot hold/],
])('the formula %s is refused', (text, message) => expect(() => formulaLaw(text)).toThrow(message));

const columns = (...names) => names.map((name) => ({ name, values: [0, 0.1] }));

test.each([
  [['Stress', 'Stretch'], 'Stretch', 'stretch'],
  [['epsilonp_eq', 'sigma_eq'], 'epsilonp_eq', 'plastic'],
  [['P1', 'lambda_1'], 'lambda_1', 'stretch'],
  [['time', 'true stress', 'true strain'], 'true strain', 'true'],
  [['nominal_stress', 'strain'], 'strain', 'engineering'],
  [['stress', 'extension ratio'], 'extension ratio', 'stretch'],
  [['1', '2'], '1', 'engineering'],
])('among %j the strain is %s', (names, name, measure) => {
  const { strain } = recognise('f', columns(...names));
  expect([strain.name, measureOf('f', strain, [0, 1]).measure]).toEqual([name, measure]);
});

test('columns that leave a doubt are refused', () => {
  expect(() => recognise('f', columns('strain', 'stress 1', 'stress 2'))).toThrow(/"f:strain,stress 1"/);
  expect(() => recognise('f', columns('displacement', 'force'))).toThrow(/Convert forces/);
  expect(() => measureOf('f', { name: 'strain', values: [1, 1.5] }, [0, 1])).toThrow(/ambiguous.*--strain stretch/);
  expect(() => tablePath('f', columns('strain11', 'stress_xx'), [2, 3], 'MPa')).toThrow(/same component/);
  expect(() => tablePath('f', columns('strain21'), [2, 3], 'MPa')).toThrow(/none of the components/);
});

test('a saved law of another version is refused', () => {
  expect(() => decodeSavedLaw('f', '{"format": "pistou-law", "version": 2}')).toThrow(/version 2/);
  expect(() => decodeSavedLaw('f', 'null')).toThrow(/not a saved law/);
});

// The expected values are those of SciPy's least_squares on the closed forms.
import { expect, test } from 'vitest';
import { fitLaw } from '../../src/cli/fit.js';
import { hasSharedData, sharedData } from '../requires.js';

const fitted = async (law, file, columns, flags = {}) => {
  const tests = Object.entries(columns).map(([loading, names]) => ({
    loading,
    file: sharedData(`measured/${file}`) + names,
  }));
  return (await fitLaw(law, { tests, ...flags })).json;
};
const treloar = { uniaxial: ':lambda_1,P1', planar: ':3,4', biaxial: ':P3_MPa,lambda_3' };
const withData = test.skipIf(!hasSharedData);

withData("Treloar's rubber", async () => {
  expect(await fitted('gent', 'Treloar.txt', treloar)).toMatchObject({
    parameters: { mu: expect.closeTo(0.27309, 6), Jm: expect.closeTo(84.623, 3) },
    rms: expect.closeTo(0.138903, 6),
    stressUnit: 'MPa',
  });
  expect((await fitted('ogden', 'Treloar.txt', treloar)).rms).toBeLessThan(0.06121);
});

withData('stretches under the header "strain" need the flag', async () => {
  const columns = { uniaxial: ':1,2', biaxial: ':3,4', planar: ':5,6' };
  await expect(fitted('gent', 'Treloar_rubber.csv', columns)).rejects.toThrow(/ambiguous/);
  expect((await fitted('gent', 'Treloar_rubber.csv', columns, { strain: 'stretch' })).rms).toBeCloseTo(0.147631, 6);
});

withData('the flow curve of X100 steel', async () => {
  expect(await fitted('voce', 'X100.csv', { uniaxial: '' })).toMatchObject({
    parameters: {
      yieldStress: expect.closeTo(557.667, 3),
      saturation: expect.closeTo(292.881, 3),
      rate: expect.closeTo(58.2425, 4),
    },
    rms: expect.closeTo(12.519, 3),
  });
});

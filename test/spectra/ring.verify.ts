import { expect, test } from 'vitest';
import { iteratedErrors, matchedErrors } from '../../examples/spectra/_matching.js';
import { ring } from '../../examples/spectra/_ring.js';
import example from '../../examples/spectra/ring-spectrum.js';
import { reproduces } from '../validation/reproduces.js';

// From an independent program: degree and elements (2, 64) at n = 2 and 5, (2, 256) at 2, and (3, 64) at 2 and 5.
test.each([
  ['full', [2.823139, 3.131264, 1.10817e-2, 6.9994e-3, 4.55131e-2]],
  ['reduced', [5.74072e-2, 3.18234e-1, 3.26531e-4, 4.98566e-3, 3.43083e-2]],
  ['b-bar', [5.04793e-3, 2.20591e-2, 3.13855e-4, 6.4851e-6, 1.09175e-4]],
  ['hr', [-2.51569e-5, -6.53732e-4, -9.762e-8, -4.992e-8, -6.58295e-6]],
  [
    'dsg',
    [5.03967e-3, 2.19937e-2, 3.13823e-4, 1.4698e-6, 8.3033e-5],
    [5.24627e-3, 2.32179e-2, 3.13904e-4, 1.62097e-4, 1.00702e-3],
  ],
])('%s has its eigenvalue errors to 1 %%', (formulation, lower, upper = lower) => {
  const pairs = [
    ...matchedErrors(ring(formulation, 2, 64), [2, 5]),
    ...matchedErrors(ring(formulation, 2, 256), [2]),
    ...matchedErrors(ring(formulation, 3, 64), [2, 5]),
  ];
  const misfits = pairs.flatMap(([a, b], k) => [a / lower[k] - 1, b / upper[k] - 1]);
  expect(Math.max(...misfits.map(Math.abs))).toBeLessThan(0.01);
  const quantity = `Formulation ${formulation}, degree 2, 64 elements: error of λ₁ at n = 2`;
  reproduces('nguyen-ring', quantity, pairs[0][0], lower[0], { relative: 0.01 });
});

test('inverse iteration finds the matched modes', () => {
  const model = ring('b-bar', 2, 64);
  const iterated = iteratedErrors(model, [5, 28]);
  const matched = matchedErrors(model, [5, 28]);
  iterated.forEach((error, k) => expect(error / matched[k][0]).toBeCloseTo(1, 4));
});

test('the plot shows that full integration locks and B-bar does not', () => {
  const gaps = ['full', 'b-bar'].map((formulation) => {
    let curve;
    const host = {
      out: 'somewhere',
      curve(given) {
        curve = given;
      },
    };
    example.run({ ...example.parameters, formulation, elements: 16, overkill: 1024 }, host);
    const [coarse, fine] = curve.series;
    expect(coarse.x).toEqual(fine.x);
    return Math.max(...coarse.y.map((y, k) => y / fine.y[k]));
  });
  expect(gaps[0]).toBeGreaterThan(1000);
  expect(gaps[1]).toBeLessThan(10);
});

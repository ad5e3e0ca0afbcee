import { expect, test } from 'vitest';
import { exactRing, iteratedErrors, matchedErrors } from '../../examples/spectra/_matching.js';
import { ring } from '../../examples/spectra/_ring.js';
import example from '../../examples/spectra/ring-spectrum.js';

test.each([
  [2, 1.619999222176224, 6.000002880000779e6, -0.5000004499999865],
  [3, 12.95999212658217, 1.200000729000787e7, -0.3333342333340016],
  [5, 124.6152982048443, 3.12000216347018e7, -0.2000017307755196],
  [10, 2183.389483803921, 1.212000891105162e8, -0.1000036758074283],
  [20, 35730.87108895835, 4.812003591289111e8, -0.05000746314489048],
])('the exact ring matches Table A.3 at n = %d', (n, transverse, circumferential, ratio) => {
  const exact = exactRing(n);
  expect(Math.abs(exact.transverse / transverse - 1)).toBeLessThan(1e-9);
  expect(Math.abs(exact.circumferential / circumferential - 1)).toBeLessThan(1e-12);
  expect(Math.abs(exact.ratio / ratio - 1)).toBeLessThan(1e-12);
});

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
});

test('inverse iteration finds the matched modes', () => {
  const model = ring('b-bar', 2, 64);
  const [iterated, matched] = [iteratedErrors(model, [5, 28]), matchedErrors(model, [5, 28])];
  iterated.forEach((error, k) => expect(error / matched[k][0]).toBeCloseTo(1, 4));
});

test('the plot shows that full integration locks and B-bar does not', () => {
  const gaps = ['full', 'b-bar'].map((formulation) => {
    let curve;
    const host = { out: 'somewhere', curve: (given) => (curve = given) };
    example.run({ ...example.parameters, formulation, elements: 16, overkill: 1024 }, host);
    const [coarse, fine] = curve.series;
    expect(coarse.x).toEqual(fine.x);
    return Math.max(...coarse.y.map((y, k) => y / fine.y[k]));
  });
  expect(gaps[0]).toBeGreaterThan(1000);
  expect(gaps[1]).toBeLessThan(10);
});

test.each([{ mode: 1 }, { mode: 32 }, { degree: 1 }])('%o is refused', (change) =>
  expect(() => example.run({ ...example.parameters, ...change }, {})).toThrow(/mode must be|degree 2/),
);

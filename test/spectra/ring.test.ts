import { expect, test } from 'vitest';
import { exactRing } from '../../examples/spectra/_matching.js';
import example from '../../examples/spectra/ring-spectrum.js';
import { reproduces } from '../validation/reproduces.js';

test.each([
  [2, 1.619999222176224, 6.000002880000779e6, -0.5000004499999865],
  [3, 12.95999212658217, 1.200000729000787e7, -0.3333342333340016],
  [5, 124.6152982048443, 3.12000216347018e7, -0.2000017307755196],
  [10, 2183.389483803921, 1.212000891105162e8, -0.1000036758074283],
  [20, 35730.87108895835, 4.812003591289111e8, -0.05000746314489048],
])('the exact ring matches Table A.3 at n = %d', (n, transverse, circumferential, ratio) => {
  const exact = exactRing(n);
  reproduces('nguyen-ring', `Table A.3, n = ${n}: exact λ₁`, exact.transverse, transverse, { relative: 1e-9 });
  expect(Math.abs(exact.circumferential / circumferential - 1)).toBeLessThan(1e-12);
  expect(Math.abs(exact.ratio / ratio - 1)).toBeLessThan(1e-12);
});

// From an independent program.
test.each([
  ['dsg', 5.03967e-3],
  ['hr', -2.51569e-5],
])('%s has its error in the lowest mode', (formulation, error) =>
  expect(example.run({ ...example.parameters, formulation }, {}).eigenvalueError / error).toBeCloseTo(1, 4),
);

test.each([{ mode: 1 }, { mode: 32 }, { degree: 1 }])('%o is refused', (change) =>
  expect(() => example.run({ ...example.parameters, ...change }, {})).toThrow(/mode must be|degree 2/),
);

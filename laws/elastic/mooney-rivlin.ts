import { isochoricInvariants } from '../invariants.js';
import { positive } from '../parameters.js';
import { hyperelastic } from '../solid.js';

/** Linear in both invariants. The initial shear modulus is 2 (c1 + c2). */
export const mooneyRivlin = hyperelastic({
  name: 'mooney-rivlin',
  parameters: { c1: 0.15, c2: 0.015, kappa: 500 },
  bounds: { kappa: positive },
  units: { c1: 'MPa', c2: 'MPa', kappa: 'MPa' },
  energy(F, { c1, c2, kappa }) {
    const { I1, I2, J } = isochoricInvariants(F);
    return c1 * (I1 - 3) + c2 * (I2 - 3) + 0.5 * kappa * (J - 1) ** 2;
  },
});

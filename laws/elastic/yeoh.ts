import { isochoricInvariants } from '../invariants.js';
import { positive } from '../parameters.js';
import { hyperelastic } from '../solid.js';

/** Cubic in the first invariant. The initial shear modulus is 2 c1. */
export const yeoh = hyperelastic({
  name: 'yeoh',
  parameters: { c1: 0.18, c2: -0.0015, c3: 0.00004, kappa: 500 },
  bounds: { c1: positive, kappa: positive },
  units: { c1: 'MPa', c2: 'MPa', c3: 'MPa', kappa: 'MPa' },
  energy(F, { c1, c2, c3, kappa }) {
    const { I1, J } = isochoricInvariants(F);
    return c1 * (I1 - 3) + c2 * (I1 - 3) ** 2 + c3 * (I1 - 3) ** 3 + 0.5 * kappa * (J - 1) ** 2;
  },
});

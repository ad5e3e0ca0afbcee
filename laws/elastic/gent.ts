import { isochoricInvariants } from '../invariants.js';
import { positive } from '../parameters.js';
import { hyperelastic } from '../solid.js';

/** Rubber whose chains lock at I₁ − 3 = Jm. */
export const gent = hyperelastic({
  name: 'gent',
  parameters: { mu: 0.3, Jm: 80, kappa: 500 },
  bounds: { mu: positive, Jm: positive, kappa: positive },
  units: { mu: 'MPa', Jm: '1', kappa: 'MPa' },
  energy(F, { mu, Jm, kappa }) {
    const { I1, J } = isochoricInvariants(F);
    return -0.5 * mu * Jm * Math.log(1 - (I1 - 3) / Jm) + 0.5 * kappa * (J - 1) ** 2;
  },
});

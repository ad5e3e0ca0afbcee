import { ddot, det } from '../../transforms/math/tensor.js';
import { nonNegative, positive } from '../parameters.js';
import { hyperelastic } from '../solid.js';

/** The compressible neo-Hookean solid, with Lamé's constants. */
export const neoHooke = hyperelastic({
  name: 'neo-hooke',
  parameters: { mu: 1, lambda: 10 },
  bounds: { mu: positive, lambda: nonNegative },
  units: { mu: 'MPa', lambda: 'MPa' },
  energy(F, { mu, lambda }) {
    const logJ = Math.log(det(F));
    return 0.5 * mu * (ddot(F, F) - 3) - mu * logJ + 0.5 * lambda * logJ ** 2;
  },
});

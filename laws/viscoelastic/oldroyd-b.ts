import { expm } from '../../transforms/math/exponential.js';
import { identity, inverse, scale, subtract } from '../../transforms/math/tensor.js';
import { viscoelastic } from '../viscoelastic.js';

/** Hookean dumbbells: λ C▽ + C − I = 0. */
export const oldroydB = viscoelastic({
  name: 'oldroyd-b',
  parameters: { etaS: 0.59, etaP: 0.41, lambda: 1 },
  units: { etaS: 'MPa s', etaP: 'MPa s', lambda: 's' },
  polymer(Psi, { etaP, lambda }) {
    const C = expm(Psi);
    const I = identity(Psi.length);
    return { stress: scale(etaP / lambda, subtract(C, I)), relaxation: scale(1 / lambda, subtract(I, inverse(C))) };
  },
});

import { expm } from '../../transforms/math/exponential.js';
import { identity, inverse, scale, subtract, trace } from '../../transforms/math/tensor.js';
import { nonNegative } from '../parameters.js';
import { viscoelastic } from '../viscoelastic.js';

/** The exponential form without slip: λ C▽ + exp(ε tr(C − I)) (C − I) = 0. */
export const phanThienTanner = viscoelastic({
  name: 'phan-thien-tanner',
  parameters: { etaS: 0.59, etaP: 0.41, lambda: 1, epsilon: 0.1 },
  bounds: { epsilon: nonNegative },
  units: { etaS: 'MPa s', etaP: 'MPa s', lambda: 's', epsilon: '1' },
  polymer(Psi, { etaP, lambda, epsilon }) {
    const C = expm(Psi);
    const I = identity(Psi.length);
    const rate = Math.exp(epsilon * trace(subtract(C, I))) / lambda;
    return { stress: scale(etaP / lambda, subtract(C, I)), relaxation: scale(rate, subtract(I, inverse(C))) };
  },
});

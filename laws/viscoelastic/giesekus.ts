import { expm } from '../../transforms/math/exponential.js';
import { add, identity, inverse, matmul, scale, subtract } from '../../transforms/math/tensor.js';
import { viscoelastic } from '../viscoelastic.js';

/** Anisotropic drag: λ C▽ + (C − I) + α (C − I)² = 0. */
export const giesekus = viscoelastic({
  name: 'giesekus',
  parameters: { etaS: 0.59, etaP: 0.41, lambda: 1, alpha: 0.1 },
  bounds: { alpha: [0, 1] },
  units: { etaS: 'MPa s', etaP: 'MPa s', lambda: 's', alpha: '1' },
  polymer(Psi, { etaP, lambda, alpha }) {
    const C = expm(Psi);
    const E = subtract(C, identity(Psi.length));
    const pull = add(E, scale(alpha, matmul(E, E)));
    return { stress: scale(etaP / lambda, E), relaxation: scale(1 / lambda, matmul(inverse(C), pull)) };
  },
});

import { expm } from '../../transforms/math/exponential.js';
import { identity, inverse, scale, subtract, trace } from '../../transforms/math/tensor.js';
import { viscoelastic } from '../viscoelastic.js';

/** Dumbbells of greatest squared length L²: λ C▽ + f C − I = 0, with Peterlin's f = (L² − 3)/(L² − tr C). */
export const feneP = viscoelastic({
  name: 'fene-p',
  parameters: { etaS: 0.59, etaP: 0.41, lambda: 1, L2: 100 },
  bounds: { L2: { above: 3 } },
  units: { etaS: 'MPa s', etaP: 'MPa s', lambda: 's', L2: '1' },
  outOfPlane: true,
  polymer(Psi, { etaP, lambda, L2 }) {
    const C = expm(Psi);
    const I = identity(3);
    const f = trace(C) < L2 ? (L2 - 3) / (L2 - trace(C)) : NaN;
    return {
      stress: scale(etaP / lambda, subtract(scale(f, C), I)),
      relaxation: scale(1 / lambda, subtract(scale(f, I), inverse(C))),
    };
  },
});

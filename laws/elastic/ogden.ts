import { isotropic } from '../../transforms/math/isotropic.js';
import { det, matmul, scale, transpose } from '../../transforms/math/tensor.js';
import { positive } from '../parameters.js';
import { hyperelastic } from '../solid.js';

/** Three terms μ/α (λ̄₁^α + λ̄₂^α + λ̄₃^α − 3) in the isochoric stretches. The initial shear modulus is ½ Σ μα. */
export const ogden = hyperelastic({
  name: 'ogden',
  parameters: { mu1: 0.63, alpha1: 1.3, mu2: 0.0012, alpha2: 5, mu3: -0.01, alpha3: -2, kappa: 500 },
  bounds: { kappa: positive },
  units: { mu1: 'MPa', mu2: 'MPa', mu3: 'MPa', kappa: 'MPa' },
  validate: (p) =>
    p.alpha1 && p.alpha2 && p.alpha3 ? undefined : 'no alpha may be 0; to drop a term, set its mu to 0',
  energy(F, { mu1, alpha1, mu2, alpha2, mu3, alpha3, kappa }) {
    const J = det(F);
    const term = (c: number, mu: number, alpha: number): number => (mu / alpha) * (c ** (alpha / 2) - 1);
    const chain = (c: number): number => term(c, mu1, alpha1) + term(c, mu2, alpha2) + term(c, mu3, alpha3);
    const C = scale(J ** (-2 / 3), matmul(transpose(F), F));
    return isotropic(C, (c) => chain(c[0]) + chain(c[1]) + chain(c[2])) + 0.5 * kappa * (J - 1) ** 2;
  },
});

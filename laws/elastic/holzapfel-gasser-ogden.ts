import { dot } from '../../transforms/math/tensor.js';
import { isochoricInvariants } from '../invariants.js';
import { nonNegative, positive } from '../parameters.js';
import { hyperelastic } from '../solid.js';

/** A neo-Hookean matrix with two families of dispersed fibres, which carry no compression. */
export const holzapfelGasserOgden = hyperelastic({
  name: 'holzapfel-gasser-ogden',
  parameters: { mu: 0.05, k1: 0.5, k2: 1, dispersion: 0, kappa: 50, fibre1: [0.8, 0.6, 0], fibre2: [0.8, -0.6, 0] },
  bounds: { mu: positive, k1: nonNegative, k2: positive, dispersion: [0, 1 / 3], kappa: positive },
  units: { mu: 'MPa', k1: 'MPa', kappa: 'MPa' },
  held: ['fibre1', 'fibre2'],
  validate: (p) => (dot(p.fibre1, p.fibre1) && dot(p.fibre2, p.fibre2) ? undefined : 'a fibre direction is zero'),
  energy(F, { mu, k1, k2, dispersion, kappa, fibre1, fibre2 }) {
    const { I1, J } = isochoricInvariants(F);
    const family = (a: number[]): number => {
      const Fa = F.map((row) => dot(row, a));
      const I4 = (J ** (-2 / 3) * dot(Fa, Fa)) / dot(a, a);
      const strain = dispersion * (I1 - 3) + (1 - 3 * dispersion) * (I4 - 1);
      // Fibres count as taut at rest, whatever the round-off, so that a solve starts from their stiffness.
      return strain > -1e-14 ? (k1 / (2 * k2)) * Math.expm1(k2 * strain ** 2) : 0;
    };
    return 0.5 * mu * (I1 - 3) + family(fibre1) + family(fibre2) + 0.5 * kappa * (J - 1) ** 2;
  },
});

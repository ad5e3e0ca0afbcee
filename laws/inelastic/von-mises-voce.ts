import { elasticBounds, elasticUnits } from '../hooke.js';
import { nonNegative, positive } from '../parameters.js';
import { inelastic } from '../solid.js';
import { elasticEnergy, radialReturn, virgin } from './plasticity.js';

/** Von Mises plasticity whose flow stress rises by `saturation`, exponentially in the plastic strain. */
export const vonMisesVoce = inelastic({
  name: 'von-mises-voce',
  kinematics: 'small',
  symmetric: true,
  parameters: { E: 210_000, nu: 0.3, yieldStress: 250, saturation: 150, rate: 20 },
  bounds: { ...elasticBounds, yieldStress: positive, saturation: nonNegative, rate: positive },
  units: { ...elasticUnits, yieldStress: 'MPa', saturation: 'MPa', rate: '1' },
  state: virgin(),
  update: (strain, state, p) =>
    radialReturn(strain, state, p, (alpha) => p.yieldStress + p.saturation * (1 - Math.exp(-p.rate * alpha))),
  energy: (strain, state, p) => elasticEnergy(strain, state, p),
});

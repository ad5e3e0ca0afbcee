import { elasticBounds, elasticUnits } from '../hooke.js';
import { nonNegative, positive } from '../parameters.js';
import { inelastic } from '../solid.js';
import { elasticEnergy, radialReturn, virgin } from './plasticity.js';

/** Von Mises plasticity with linear isotropic hardening, which may be zero. */
export const vonMises = inelastic({
  name: 'von-mises',
  kinematics: 'small',
  symmetric: true,
  parameters: { E: 210_000, nu: 0.3, yieldStress: 250, hardening: 1000 },
  bounds: { ...elasticBounds, yieldStress: positive, hardening: nonNegative },
  units: { ...elasticUnits, yieldStress: 'MPa', hardening: 'MPa' },
  state: virgin(),
  update: (strain, state, p) => radialReturn(strain, state, p, (alpha) => p.yieldStress + p.hardening * alpha),
  energy: (strain, state, p) => elasticEnergy(strain, state, p),
});

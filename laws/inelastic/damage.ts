import { scale } from '../../transforms/math/tensor.js';
import { elasticBounds, elasticUnits, hookeEnergy, hookeStress } from '../hooke.js';
import { positive } from '../parameters.js';
import { inelastic } from '../solid.js';
import { exceeds } from './plasticity.js';

/** Scalar damage driven by the largest √(ε : ℂ : ε / E) so far. In tension the stress decays as exp(−ε / `softening`). */
export const damage = inelastic({
  name: 'damage',
  kinematics: 'small',
  symmetric: true,
  parameters: { E: 30_000, nu: 0.2, strength: 3, softening: 0.002 },
  bounds: { ...elasticBounds, strength: positive, softening: positive },
  units: { ...elasticUnits, strength: 'MPa', softening: '1' },
  state: { largestStrain: 0, damage: 0 },
  update(strain, state, p) {
    const onset = p.strength / p.E;
    const squared = (2 * hookeEnergy(strain, p)) / p.E;
    const undamaged = hookeStress(strain, p);
    if (!exceeds(squared, Math.max(onset, state.largestStrain) ** 2))
      return { stress: scale(1 - state.damage, undamaged), state };
    const largestStrain = Math.sqrt(squared);
    const intact = (onset / largestStrain) * Math.exp((onset - largestStrain) / p.softening);
    return { stress: scale(intact, undamaged), state: { largestStrain, damage: 1 - intact } };
  },
  energy: (strain, state, p) => (1 - state.damage) * hookeEnergy(strain, p),
});

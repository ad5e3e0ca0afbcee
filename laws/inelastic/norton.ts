import { solveLocal } from '../../transforms/math/solve-local.js';
import { add, dev, scale, subtract } from '../../transforms/math/tensor.js';
import { elasticBounds, elasticUnits, hookeEnergy, hookeStress, shearModulus } from '../hooke.js';
import { positive } from '../parameters.js';
import { inelastic } from '../solid.js';
import { equivalentStress, zeroTensor } from './plasticity.js';

/** Creep at the equivalent rate `rate` (q / `referenceStress`)ⁿ, by backward Euler. */
export const norton = inelastic({
  name: 'norton',
  kinematics: 'small',
  symmetric: true,
  parameters: { E: 210_000, nu: 0.3, rate: 1e-5, referenceStress: 100, n: 5 },
  bounds: { ...elasticBounds, rate: positive, referenceStress: positive, n: { min: 1 } },
  units: { ...elasticUnits, rate: '1/s', referenceStress: 'MPa', n: '1' },
  held: ['referenceStress'],
  state: { creepStrain: zeroTensor() },
  update(strain, { creepStrain }, p, dt) {
    const trial = hookeStress(subtract(strain, creepStrain), p);
    const G = shearModulus(p);
    const load = equivalentStress(dev(trial)) / p.referenceStress;
    const c = ((3 * G * p.rate * dt) / p.referenceStress) * load ** (p.n - 1);
    // The share of the trial deviator that is left. Unlike the creep increment, it is smooth at zero stress.
    const kept = solveLocal((x: number) => x + c * x ** p.n - 1, Math.max(1, c) ** (-1 / p.n));
    const relaxed = scale(1 - kept, dev(trial));
    return { stress: subtract(trial, relaxed), state: { creepStrain: add(creepStrain, scale(1 / (2 * G), relaxed)) } };
  },
  energy: (strain, { creepStrain }, p) => hookeEnergy(subtract(strain, creepStrain), p),
});

import { add, dev, identity, scale, subtract, trace } from '../../transforms/math/tensor.js';
import { bulkModulus, elasticBounds, elasticUnits, hookeStress, shearModulus } from '../hooke.js';
import { nonNegative, positive } from '../parameters.js';
import { inelastic } from '../solid.js';
import { elasticEnergy, equivalentStress, exceeds, virgin } from './plasticity.js';

/** The cone q + `friction` m ≤ `cohesion` + `hardening` α, m = tr σ / 3, with flow normal to q + `dilatancy` m. */
export const druckerPrager = inelastic({
  name: 'drucker-prager',
  kinematics: 'small',
  parameters: { E: 30_000, nu: 0.2, cohesion: 10, friction: 0.8, dilatancy: 0.4, hardening: 100 },
  bounds: {
    ...elasticBounds,
    cohesion: positive,
    friction: nonNegative,
    dilatancy: nonNegative,
    hardening: nonNegative,
  },
  units: { ...elasticUnits, cohesion: 'MPa', friction: '1', dilatancy: '1', hardening: 'MPa' },
  validate: (p) => (p.dilatancy <= p.friction ? undefined : 'a dilatancy above the friction would create energy'),
  state: virgin(),
  update(strain, state, p) {
    const trial = hookeStress(subtract(strain, state.plasticStrain), p);
    const G = shearModulus(p);
    const K = bulkModulus(p);
    const q = equivalentStress(dev(trial));
    const m = trace(trial) / 3;
    const strength = p.cohesion + p.hardening * state.equivalentPlasticStrain;
    if (!exceeds(q + p.friction * m, strength)) return { stress: trial, state };
    const stiffness = K * p.friction * p.dilatancy + p.hardening;
    let step = (q + p.friction * m - strength) / (3 * G + stiffness);
    let kept = 0;
    let mean = m - K * p.dilatancy * step;
    if (3 * G * step < q) kept = 1 - (3 * G * step) / q;
    else {
      // The return to the cone would pass its apex. Without dilatancy and hardening, the apex is a cut-off in tension.
      step = stiffness > 0 ? (p.friction * m - strength) / stiffness : q / (3 * G);
      mean = (strength + p.hardening * step) / p.friction;
    }
    const s = scale(kept, dev(trial));
    const elastic = add(scale(1 / (2 * G), s), scale(mean / (3 * K), identity(3)));
    return {
      stress: add(s, scale(mean, identity(3))),
      state: {
        plasticStrain: subtract(strain, elastic),
        equivalentPlasticStrain: state.equivalentPlasticStrain + step,
      },
    };
  },
  energy: (strain, state, p) => elasticEnergy(strain, state, p),
});

import { solveLocal } from '../../transforms/math/solve-local.js';
import { add, ddot, dev, type Matrix, scale, subtract } from '../../transforms/math/tensor.js';
import { elasticBounds, elasticUnits, hookeStress, shearModulus } from '../hooke.js';
import { nonNegative, positive } from '../parameters.js';
import { inelastic } from '../solid.js';
import { elasticEnergy, equivalentStress, exceeds, virgin, zeroTensor } from './plasticity.js';

/**
 * Von Mises plasticity with linear isotropic and Armstrong–Frederick kinematic hardening, Prager's if `recall` is 0.
 * The back stress is ⅔ `kinematic` a, where the back strain follows ȧ = ε̇ᵖ − `recall` a α̇.
 */
export const vonMisesKinematic = inelastic({
  name: 'von-mises-kinematic',
  kinematics: 'small',
  parameters: { E: 210_000, nu: 0.3, yieldStress: 250, hardening: 0, kinematic: 10_000, recall: 0 },
  bounds: {
    ...elasticBounds,
    yieldStress: positive,
    hardening: nonNegative,
    kinematic: nonNegative,
    recall: nonNegative,
  },
  units: { ...elasticUnits, yieldStress: 'MPa', hardening: 'MPa', kinematic: 'MPa', recall: '1' },
  state: { ...virgin(), backStrain: zeroTensor() },
  update(strain, state, p) {
    const { plasticStrain, equivalentPlasticStrain: alpha, backStrain } = state;
    const trial = hookeStress(subtract(strain, plasticStrain), p);
    const G = shearModulus(p);
    const kept = (x: number): number => 1 / (1 + p.recall * x);
    const relative = (x: number): Matrix => subtract(dev(trial), scale((2 / 3) * p.kinematic * kept(x), backStrain));
    const resistance = (x: number): number =>
      p.yieldStress + p.hardening * (alpha + x) + (3 * G + p.kinematic * kept(x)) * x;
    if (!exceeds(equivalentStress(relative(0)), resistance(0))) return { stress: trial, state };
    const step = solveLocal((x: number) => equivalentStress(relative(x)) - resistance(x), 0);
    const flow = scale((1.5 * step) / equivalentStress(relative(step)), relative(step));
    return {
      stress: subtract(trial, scale(2 * G, flow)),
      state: {
        plasticStrain: add(plasticStrain, flow),
        equivalentPlasticStrain: alpha + step,
        backStrain: scale(kept(step), add(backStrain, flow)),
      },
    };
  },
  energy: (strain, state, p) =>
    elasticEnergy(strain, state, p) + (p.kinematic / 3) * ddot(state.backStrain, state.backStrain),
});

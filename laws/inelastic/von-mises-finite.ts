import { expm } from '../../transforms/math/exponential.js';
import { logm } from '../../transforms/math/spectral.js';
import {
  det,
  identity,
  inverse,
  matmul,
  type Matrix,
  scale,
  subtract,
  transpose,
} from '../../transforms/math/tensor.js';
import { elasticBounds, elasticUnits, hookeEnergy } from '../hooke.js';
import { nonNegative, positive } from '../parameters.js';
import { inelastic } from '../solid.js';
import { radialReturn, zeroTensor } from './plasticity.js';

const pushed = (F: Matrix, A: Matrix): Matrix => matmul(matmul(F, A), transpose(F));

/** ½ ln bᵉ, with bᵉ = F Cₚ⁻¹ Fᵀ. */
const elasticStrain = (F: Matrix, inverseCp: Matrix): Matrix => scale(0.5, logm(pushed(F, inverseCp)));

/** Multiplicative plasticity with Hencky elasticity. In logarithmic strain and Kirchhoff stress the return is radial. */
export const vonMisesFinite = inelastic({
  name: 'von-mises-finite',
  kinematics: 'finite',
  symmetric: true,
  parameters: { E: 210_000, nu: 0.3, yieldStress: 250, hardening: 1000 },
  bounds: { ...elasticBounds, yieldStress: positive, hardening: nonNegative },
  units: { ...elasticUnits, yieldStress: 'MPa', hardening: 'MPa' },
  state: { inverseCp: identity(3), equivalentPlasticStrain: 0 },
  update(F, { inverseCp, equivalentPlasticStrain }, p) {
    const trial = elasticStrain(F, inverseCp);
    const start = { plasticStrain: zeroTensor(), equivalentPlasticStrain };
    const { stress, state } = radialReturn(trial, start, p, (alpha) => p.yieldStress + p.hardening * alpha);
    const be = expm(scale(2, subtract(trial, state.plasticStrain)));
    return {
      stress: scale(1 / det(F), stress),
      state: { inverseCp: pushed(inverse(F), be), equivalentPlasticStrain: state.equivalentPlasticStrain },
    };
  },
  energy: (F, { inverseCp }, p) => hookeEnergy(elasticStrain(F, inverseCp), p),
});

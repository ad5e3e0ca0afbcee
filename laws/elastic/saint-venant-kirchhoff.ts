import { identity, matmul, scale, subtract, transpose } from '../../transforms/math/tensor.js';
import { elasticBounds, elasticUnits, hookeEnergy } from '../hooke.js';
import { hyperelastic } from '../solid.js';

/** Hooke's law in the Green strain: for large rotations with small strains. */
export const saintVenantKirchhoff = hyperelastic({
  name: 'saint-venant-kirchhoff',
  parameters: { E: 210_000, nu: 0.3 },
  bounds: elasticBounds,
  units: elasticUnits,
  energy: (F, p) => hookeEnergy(scale(0.5, subtract(matmul(transpose(F), F), identity(3))), p),
});

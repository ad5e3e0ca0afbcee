import { elasticBounds, elasticUnits, hookeEnergy } from '../hooke.js';
import { hyperelastic, smallStrain } from '../solid.js';

/** Hooke's law. */
export const linearElastic = hyperelastic({
  name: 'linear-elastic',
  kinematics: 'small',
  parameters: { E: 210_000, nu: 0.3 },
  bounds: elasticBounds,
  units: elasticUnits,
  energy: (F, p) => hookeEnergy(smallStrain(F), p),
});

import { isotropic } from '../../transforms/math/isotropic.js';
import { dot, matmul, transpose } from '../../transforms/math/tensor.js';
import { bulkModulus, elasticBounds, elasticUnits, shearModulus } from '../hooke.js';
import { hyperelastic } from '../solid.js';

/** Hooke's law in the logarithmic strain. */
export const hencky = hyperelastic({
  name: 'hencky',
  parameters: { E: 210_000, nu: 0.3 },
  bounds: elasticBounds,
  units: elasticUnits,
  energy: (F, p) =>
    isotropic(matmul(transpose(F), F), (squares) => {
      const e = squares.map((c) => 0.5 * Math.log(c));
      const volume = e[0] + e[1] + e[2];
      return shearModulus(p) * (dot(e, e) - volume ** 2 / 3) + 0.5 * bulkModulus(p) * volume ** 2;
    }),
});

import { positive } from '../parameters.js';
import { section } from '../section.js';

/**
 * A circle of two layers (Weeger 2022, eqs. 44–50). Layer 0 fills the share `ratio` of the height, from the negative
 * end of axis 3 turned by `angle` about axis 1. Left alone, layer i would stretch by `eigenstrain`ᵢ.
 *
 * Torsion takes ∫ G r² dA, which is exact for equal layers, as eq. 46 is not.
 */
export const bilayerSection = section({
  name: 'bilayer-section',
  parameters: { E0: 1, E1: 10, nu: 0.5, radius: 1, ratio: 0.5, angle: 0, eigenstrain0: 0, eigenstrain1: 0 },
  bounds: { E0: positive, E1: positive, nu: { above: -1, max: 0.5 }, radius: positive, ratio: { above: 0, below: 1 } },
  loads: ['eigenstrain0', 'eigenstrain1'],
  energy([e, g2, g3], [t, k2, k3], { E0, E1, nu, radius: r, ratio, angle, eigenstrain0, eigenstrain1 }) {
    const along = Math.cos(angle) * k2 + Math.sin(angle) * k3;
    const across = Math.cos(angle) * k3 - Math.sin(angle) * k2;
    /** A segment of the circle with central angle θ, on the given side of the centre. */
    const layer = (E: number, theta: number, side: number, stretch: number): number => {
      const A = (r ** 2 / 2) * (theta - Math.sin(theta));
      const S = side * (2 / 3) * (r * Math.sin(theta / 2)) ** 3;
      const I2 = (r ** 4 / 16) * (2 * theta - Math.sin(2 * theta));
      const I3 = (r ** 4 / 48) * (6 * theta - 8 * Math.sin(theta) + Math.sin(2 * theta));
      const normal = A * stretch ** 2 + 2 * S * stretch * along + I2 * along ** 2 + I3 * across ** 2;
      const shear = (5 / 6) * A * (g2 ** 2 + g3 ** 2) + (I2 + I3) * t ** 2;
      return 0.5 * E * (normal + shear / (2 + 2 * nu));
    };
    const theta = 2 * Math.acos(2 * ratio - 1);
    return layer(E0, 2 * Math.PI - theta, -1, e - eigenstrain0) + layer(E1, theta, 1, e - eigenstrain1);
  },
});

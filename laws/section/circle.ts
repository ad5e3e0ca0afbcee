import { positive } from '../parameters.js';
import { section } from '../section.js';

/** A solid circle of one isotropic material. */
export const circularSection = section({
  name: 'circular-section',
  parameters: { E: 1, nu: 0.3, radius: 1, shearFactor: 5 / 6 },
  bounds: { E: positive, nu: { above: -1, max: 0.5 }, radius: positive, shearFactor: positive },
  energy([e, g2, g3], [t, k2, k3], { E, nu, radius, shearFactor }) {
    const G = E / (2 + 2 * nu);
    const A = Math.PI * radius ** 2;
    const I = (A * radius ** 2) / 4;
    return (
      0.5 * A * (E * e ** 2 + shearFactor * G * (g2 ** 2 + g3 ** 2)) +
      0.5 * I * (2 * G * t ** 2 + E * (k2 ** 2 + k3 ** 2))
    );
  },
});

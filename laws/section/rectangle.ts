import { positive } from '../parameters.js';
import { section } from '../section.js';

/** ζ(5) (1 − 2⁻⁵) = Σ n⁻⁵ over odd n */
const ODD_ZETA_5 = 1.0045237627951396;

/** Saint-Venant's series for sides a ≥ b, with tanh x = 1 − 2/(e²ˣ + 1) so that four terms reach rounding. */
function torsionConstant(a: number, b: number): number {
  let sum = ODD_ZETA_5;
  for (const n of [1, 3, 5, 7]) sum -= (1 - Math.tanh((n * Math.PI * a) / (2 * b))) / n ** 5;
  return ((a * b ** 3) / 3) * (1 - ((192 * b) / (Math.PI ** 5 * a)) * sum);
}

/** A solid rectangle of one isotropic material, `width` along axis 2 and `height` along axis 3. */
export const rectangularSection = section({
  name: 'rectangular-section',
  parameters: { E: 1, nu: 0.3, width: 1, height: 2, shearFactor: 5 / 6 },
  bounds: { E: positive, nu: { above: -1, max: 0.5 }, width: positive, height: positive, shearFactor: positive },
  energy([e, g2, g3], [t, k2, k3], { E, nu, width, height, shearFactor }) {
    const G = E / (2 + 2 * nu);
    const A = width * height;
    const J = width > height ? torsionConstant(width, height) : torsionConstant(height, width);
    const bending = ((height * k2) ** 2 + (width * k3) ** 2) / 12;
    return 0.5 * (E * A * (e ** 2 + bending) + shearFactor * G * A * (g2 ** 2 + g3 ** 2) + G * J * t ** 2);
  },
});

import { det, dot, inverse, type Matrix } from '../../transforms/math/tensor.js';
import { positive } from '../parameters.js';
import { hyperelastic, smallStrain } from '../solid.js';

const parameters = {
  E1: 140_000,
  E2: 10_000,
  E3: 10_000,
  nu12: 0.3,
  nu13: 0.3,
  nu23: 0.4,
  G12: 5000,
  G13: 5000,
  G23: 3500,
};

const compliance = ({ E1, E2, E3, nu12, nu13, nu23 }: typeof parameters): Matrix => [
  [1 / E1, -nu12 / E1, -nu13 / E1],
  [-nu12 / E1, 1 / E2, -nu23 / E2],
  [-nu13 / E1, -nu23 / E2, 1 / E3],
];

/** Hooke's law with three planes of symmetry, normal to the coordinate axes. νᵢⱼ = −εⱼ/εᵢ under σᵢ alone. */
export const orthotropic = hyperelastic({
  name: 'orthotropic',
  kinematics: 'small',
  parameters,
  bounds: { E1: positive, E2: positive, E3: positive, G12: positive, G13: positive, G23: positive },
  units: { E1: 'MPa', E2: 'MPa', E3: 'MPa', G12: 'MPa', G13: 'MPa', G23: 'MPa' },
  validate: (p) =>
    p.nu12 ** 2 < p.E1 / p.E2 && det(compliance(p)) > 0
      ? undefined
      : "Poisson's ratios this large make the stiffness indefinite",
  energy(F, p) {
    const e = smallStrain(F);
    const normal = [e[0][0], e[1][1], e[2][2]];
    const stresses = inverse(compliance(p)).map((row) => dot(row, normal));
    return 0.5 * dot(normal, stresses) + 2 * (p.G12 * e[0][1] ** 2 + p.G13 * e[0][2] ** 2 + p.G23 * e[1][2] ** 2);
  },
});

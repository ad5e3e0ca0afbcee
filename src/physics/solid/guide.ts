// A Newton step that turns a nearly incompressible body changes its volume at second order. The pressure of that error
// can be thousands of shear moduli, and its geometric stiffness would spoil the next step. This term takes it out of the
// tangent, as the mixed form does, and changes no residual and so no solution.
import { detached, perturbation } from '../../../transforms/intrinsics.js';
import { add, cofactor, ddot, det, identity, type Matrix, subtract } from '../../../transforms/math/tensor.js';
import type { Place, Term } from '../../assembly/terms.js';
import { outOfPlaneLength, displacementGradient } from './kinematics.js';
import type { SolidFields, SolidKinematics, SolidParameters, SolidTerm } from './options.js';

/** The part of det(F + D) that is not linear in D. */
const nonlinearVolumeChange = (F: Matrix, D: Matrix): number => ddot(F, cofactor(D)) + det(D);

export function pressureGuide(on: Place['on'], kinematics: SolidKinematics, bulk: number): SolidTerm {
  const term: Term<SolidFields, SolidParameters, { F: Matrix; error: number }> = {
    name: 'pressure guide',
    on,
    guide: true,
    state: { F: identity(3), error: 0 },
    move({ u }, { x, state }) {
      const F = add(identity(3), displacementGradient(kinematics, u, x));
      return { F, error: nonlinearVolumeChange(state.F, subtract(F, state.F)) };
    },
    energy({ u }, { x, state }) {
      const F = add(identity(3), displacementGradient(kinematics, u, x));
      return (
        -bulk * state.error * outOfPlaneLength(kinematics, x) * nonlinearVolumeChange(detached(F), perturbation(F))
      );
    },
  };
  return term as SolidTerm;
}

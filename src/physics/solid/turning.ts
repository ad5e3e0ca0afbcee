// A long step can end on another branch of equilibrium: with two stretches negative, det F and the energy are those of the
// right solution, but the body has gone through its planes of symmetry.
import { add, det, identity, inverse, matmul, type Matrix, sym } from '../../../transforms/math/tensor.js';
import type { Problem } from '../../assembly/problem.js';
import { evaluate } from '../../assembly/results.js';
import type { State } from '../../assembly/terms.js';
import { displacementGradient } from './kinematics.js';
import type { AtPoint, SolidFields, SolidKinematics, SolidParameters } from './options.js';

type SolidState = State<SolidParameters>;

const isPositiveDefinite = (S: Matrix): boolean => S[0][0] > 0 && S[0][0] * S[1][1] > S[0][1] ** 2 && det(S) > 0;

/** Whether some line of material, at the centre of a cell, turns by a right angle or more between two states. */
export function turningTest(
  kinematics: SolidKinematics,
): (problem: Problem<SolidFields, SolidParameters>, from: SolidState, to: SolidState) => boolean {
  const deformation: AtPoint<Matrix> = ({ u }, { x }) => add(identity(3), displacementGradient(kinematics, u, x));
  return (problem, from, to) => {
    const [before, after] = [from, to].map((state) => evaluate(problem, state, deformation, { rule: 1 }, false).values);
    for (let at = 0; at < after.length; at += 9) {
      const [F0, F] = [before, after].map((all) =>
        [0, 3, 6].map((i) => [all[at + i], all[at + i + 1], all[at + i + 2]]),
      );
      if (!isPositiveDefinite(sym(matmul(F, inverse(F0))))) return true;
    }
    return false;
  };
}

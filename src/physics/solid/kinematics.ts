// From the fields at a point to the 3×3 deformation gradient that a law takes.
import { SolveError } from '../../../transforms/errors.js';
import { solveLocal } from '../../../transforms/math/solve-local.js';
import { add, det, identity, type Matrix, scale, trace } from '../../../transforms/math/tensor.js';
import type { SolidKinematics } from './options.js';

/** What a point stands for besides its measure: a whole ring in axisymmetry, and unit thickness in a plane. */
export const breadth = (kinematics: SolidKinematics, x: number[]): number =>
  kinematics === 'axisymmetric' ? 2 * Math.PI * x[0] : 1;

/** ∇u in three dimensions. The third direction of a plane is its normal, or the hoop. */
export function displacementGradient(
  kinematics: SolidKinematics,
  { value, grad }: { value: number[]; grad: Matrix },
  x: number[],
): Matrix {
  if (kinematics === '3d') return grad;
  return [
    [grad[0][0], grad[0][1], 0],
    [grad[1][0], grad[1][1], 0],
    [0, 0, kinematics === 'axisymmetric' ? value[0] / x[0] : 0],
  ];
}

/** Many energies have a finite value, and even a minimum, in an inverted element. */
export function requireUpright(kinematics: SolidKinematics, H: Matrix, dilatation: number): void {
  const J = det(add(identity(3), H));
  if (J <= 0 || dilatation <= -1 || (kinematics === 'axisymmetric' && H[2][2] <= -1))
    throw new SolveError('An element is inverted: det F is not positive.');
}

/**
 * The three-field form of Simo, Taylor and Pister: the law sees F̄ = (θ/J)^(1/3) F, whose volume ratio θ = 1 + dilatation
 * is a field of its own, and the pressure makes `misfit` = J − θ vanish weakly. At small strain both are linearised.
 */
export function withDilatation(small: boolean, H: Matrix, dilatation: number): { F: Matrix; misfit: number } {
  const F = add(identity(3), H);
  if (small) return { F: add(F, scale((dilatation - trace(H)) / 3, identity(3))), misfit: trace(H) - dilatation };
  const J = det(F);
  return { F: scale(Math.cbrt((1 + dilatation) / J), F), misfit: J - 1 - dilatation };
}

/**
 * A plane F with the thickness at which P₃₃ vanishes. The unknown is F₃₃, or 1 + ln F₃₃ at finite strain: it stays near 1
 * because a root near 0 would be finer than F can resolve.
 */
export function withFreeThickness(small: boolean, F: Matrix, stress: (F: Matrix) => Matrix): Matrix {
  const thinned = (y: number): Matrix => [F[0], F[1], [0, 0, small ? y : Math.exp(y - 1)]];
  // A Poisson's ratio of ¼; or constant volume, far from which a rubber's energy may have no value.
  const guess = small ? 2 - trace(F) / 3 : 1 - Math.log(det(F));
  return thinned(solveLocal((y: number) => stress(thinned(y))[2][2], guess));
}

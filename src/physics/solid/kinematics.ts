// From the fields at a point to the 3×3 deformation gradient that a law takes.
import { SolveError } from '../../../transforms/errors.js';
import { solveLocal } from '../../../transforms/math/solve-local.js';
import { add, det, identity, type Matrix, scale, trace } from '../../../transforms/math/tensor.js';
import type { SolidKinematics } from './options.js';

/** The weight of a point in an integral: the circumference 2πr in axisymmetry, and otherwise 1, a unit thickness. */
export const outOfPlaneLength = (kinematics: SolidKinematics, x: number[]): number =>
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

/** Refuses an inverted element, in which many energies have a finite value and even a minimum. */
export function requirePositiveVolume(kinematics: SolidKinematics, H: Matrix, dilatation: number): void {
  const J = det(add(identity(3), H));
  if (J <= 0 || dilatation <= -1 || (kinematics === 'axisymmetric' && H[2][2] <= -1))
    throw new SolveError('An element is inverted: det F is not positive.');
}

/**
 * The three-field form of Simo, Taylor and Pister: the law sees F̄ = (θ/J)^(1/3) F, whose volume ratio θ = 1 + dilatation
 * is a field of its own, and the pressure makes `volumeError` = J − θ vanish weakly. At small strain both are linearised.
 */
export function withDilatation(small: boolean, H: Matrix, dilatation: number): { F: Matrix; volumeError: number } {
  const F = add(identity(3), H);
  if (small) return { F: add(F, scale((dilatation - trace(H)) / 3, identity(3))), volumeError: trace(H) - dilatation };
  const J = det(F);
  return { F: scale(Math.cbrt((1 + dilatation) / J), F), volumeError: J - 1 - dilatation };
}

/**
 * A plane F with the thickness at which P₃₃ vanishes. The unknown is F₃₃, or 1 + ln F₃₃ at finite strain: it stays near 1
 * because a root near 0 would be finer than F can resolve.
 */
export function withFreeThickness(small: boolean, F: Matrix, stress: (F: Matrix) => Matrix): Matrix {
  const withThickness = (y: number): Matrix => [F[0], F[1], [0, 0, small ? y : Math.exp(y - 1)]];
  // At small strain the guess is for a Poisson's ratio of ¼. At finite strain it keeps the volume, because a rubber's
  // energy may have no value far from that.
  const guess = small ? 2 - trace(F) / 3 : 1 - Math.log(det(F));
  return withThickness(solveLocal((y: number) => stress(withThickness(y))[2][2], guess));
}

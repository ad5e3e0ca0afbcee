// Rotations in three dimensions as vectors θ, matrices R = exp(skew θ) and quaternions [w, x, y, z].
import { InputError } from '../errors.js';
import { detached } from '../intrinsics.js';
import { arctangentRatio, stumpff } from './series.js';
import {
  describeShape,
  type Matrix,
  type ReadonlyMatrix,
  type ReadonlyVector,
  requireLength,
  sizeOf,
  type Vector,
} from './shape.js';
import { dot } from './tensor.js';

/** unit I + a W + b W², for W = skew v. */
function quadratic(unit: number, a: number, b: number, [x, y, z]: ReadonlyVector): Matrix {
  const xy = b * (x * y);
  const xz = b * (x * z);
  const yz = b * (y * z);
  return [
    [unit - b * (y * y + z * z), xy - a * z, xz + a * y],
    [xy + a * z, unit - b * (x * x + z * z), yz - a * x],
    [xz - a * y, yz + a * x, unit - b * (x * x + y * y)],
  ];
}

function squaredAngle(name: string, theta: ReadonlyVector): number {
  requireLength(name, theta, 3);
  return dot(theta, theta);
}

/** exp(skew θ), by Rodrigues' formula. */
export function rotationFromVector(theta: ReadonlyVector): Matrix {
  const s = squaredAngle('rotationFromVector', theta);
  return quadratic(1, stumpff(1, s), stumpff(2, s), theta);
}

/** T with δR Rᵀ = skew(T δθ). Its transpose gives the body's spin: Rᵀ δR = skew(Tᵀ δθ). */
export function rotationTangent(theta: ReadonlyVector): Matrix {
  const s = squaredAngle('rotationTangent', theta);
  return quadratic(1, stumpff(2, s), stumpff(3, s), theta);
}

/** T⁻¹, which exists unless |θ| is a positive multiple of 2π. */
export function rotationTangentInverse(theta: ReadonlyVector): Matrix {
  const s = squaredAngle('rotationTangentInverse', theta);
  // (1 − α cot α)/θ² with α = θ/2, and sin α − α cos α = α³ (c₂ − c₃).
  return quadratic(1, -0.5, (stumpff(2, s / 4) - stumpff(3, s / 4)) / (4 * stumpff(1, s / 4)), theta);
}

/** The unit quaternion `[w, x, y, z]` of a turn by ‖θ‖ about θ. */
export function quaternionFromVector(theta: ReadonlyVector): Vector {
  const s = squaredAngle('quaternionFromVector', theta) / 4;
  const ratio = 0.5 * stumpff(1, s);
  return [stumpff(0, s), ratio * theta[0], ratio * theta[1], ratio * theta[2]];
}

/** Hamilton's product: R(p q) = R(p) R(q). */
export function quaternionProduct(p: ReadonlyVector, q: ReadonlyVector): Vector {
  requireLength('quaternionProduct', p, 4);
  requireLength('quaternionProduct', q, 4);
  return [
    p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3],
    p[0] * q[1] + p[1] * q[0] + p[2] * q[3] - p[3] * q[2],
    p[0] * q[2] + p[2] * q[0] + p[3] * q[1] - p[1] * q[3],
    p[0] * q[3] + p[3] * q[0] + p[1] * q[2] - p[2] * q[1],
  ];
}

/** The conjugate, which for a unit quaternion is the opposite turn. */
export function quaternionConjugate(q: ReadonlyVector): Vector {
  requireLength('quaternionConjugate', q, 4);
  return [q[0], -q[1], -q[2], -q[3]];
}

/** The matrix of v ↦ q v q*. It is quadratic in q, and so is |q|² times a rotation. */
export function rotationFromQuaternion(q: ReadonlyVector): Matrix {
  requireLength('rotationFromQuaternion', q, 4);
  return quadratic(dot(q, q), 2 * q[0], 2, [q[1], q[2], q[3]]);
}

/** The row of 4 q ⊗ q with the largest diagonal is a safe multiple of q (Shepperd's choice). */
function unitQuaternion(name: string, R: ReadonlyMatrix): Vector {
  if (sizeOf(name, R) !== 3) throw new InputError(`${name} needs a 3×3 matrix, not ${describeShape(R)}.`);
  const wx = R[2][1] - R[1][2];
  const wy = R[0][2] - R[2][0];
  const wz = R[1][0] - R[0][1];
  const xy = R[0][1] + R[1][0];
  const xz = R[0][2] + R[2][0];
  const yz = R[1][2] + R[2][1];
  const rows = [
    [1 + R[0][0] + R[1][1] + R[2][2], wx, wy, wz],
    [wx, 1 + R[0][0] - R[1][1] - R[2][2], xy, xz],
    [wy, xy, 1 - R[0][0] + R[1][1] - R[2][2], yz],
    [wz, xz, yz, 1 - R[0][0] - R[1][1] + R[2][2]],
  ];
  const best = rows[0].slice();
  let most = detached(best[0]);
  for (let i = 1; i < 4; i++) {
    const diagonal = detached(rows[i][i]);
    if (diagonal > most) for (let j = 0; j < 4; j++) best[j] = rows[i][j];
    most = Math.max(most, diagonal);
  }
  const factor = (detached(best[0]) < 0 ? -1 : 1) / Math.sqrt(dot(best, best));
  return best.map((x) => factor * x);
}

/** The unit quaternion of a rotation matrix, with w ≥ 0. */
export const quaternionFromRotation = (R: ReadonlyMatrix): Vector => unitQuaternion('quaternionFromRotation', R);

/** The θ with exp(skew θ) = R and |θ| ≤ π. */
export function vectorFromRotation(R: ReadonlyMatrix): Vector {
  const [w, ...v] = unitQuaternion('vectorFromRotation', R);
  // |v|/(1 + w) = tan(θ/4)
  const ratio = (4 * arctangentRatio(dot(v, v) / (1 + w) ** 2)) / (1 + w);
  return v.map((x) => ratio * x);
}

import { cofactor, ddot, det, type Matrix } from '../transforms/math/tensor.js';

/** J = det F, and the invariants I₁, I₂ of the volume-preserving part J^(−2/3) FᵀF. */
export function isochoricInvariants(F: Matrix): { I1: number; I2: number; J: number } {
  const J = det(F);
  const H = cofactor(F);
  const shrink = J ** (-2 / 3);
  return { I1: shrink * ddot(F, F), I2: shrink ** 2 * ddot(H, H), J };
}

// Kinematic constraints h(q) = 0 on single nodes, with a basis N(q) of the motions that they allow.
import { jacobian } from '../../../transforms/derivatives.js';
import { InputError } from '../../../transforms/errors.js';
import { dot, matmul, matvec, norm, scale, solveLinear, transpose } from '../../../transforms/math/tensor.js';

export interface Constraint {
  /** h, of a node's coordinates. */
  equations(q: number[]): number[];
  /** The columns of N. They must vary smoothly with q, which those of a numerical factorisation need not. */
  basis(q: number[]): number[][];
}

export interface NodalConstraint extends Constraint {
  on: string;
  nodes: Int32Array;
}

/** A basis with (∂h/∂q) N ≠ 0 would still give a solution, of a structure whose constraints do work. */
export function checkConstraint({ nodes, equations, basis }: NodalConstraint, coordinates: number[][]): void {
  const normals = jacobian(equations);
  const size = coordinates.reduce((most, q) => Math.max(most, norm(q)), 0);
  for (const node of nodes) {
    const q = coordinates[node];
    const h = equations(q);
    const N = basis(q);
    const fault = (text: string): InputError => new InputError(`The constraint of node ${node} at (${q}) ${text}.`);
    if (h.length + N.length !== q.length || N.some((motion) => motion.length !== q.length))
      throw fault(`needs arrays of ${q.length} equations and motions in all, each motion of ${q.length} numbers`);
    const H = normals(q);
    if (!h.every((value, i) => Math.abs(value) <= 1e-6 * size * norm(H[i]))) throw fault(`is not met: it gives ${h}`);
    if (!H.every((n) => N.every((motion) => Math.abs(dot(n, motion)) < 1e-6 * norm(n) * norm(motion))))
      throw fault('has a motion in its basis that is zero, or that its equations do not allow');
  }
}

/** χ such that Bᵀs − f + Hᵀχ = 0, from the unbalanced force Bᵀs − f (Gebhardt et al., eq. 12). */
export const multipliersOf = (H: number[][], unbalanced: number[]): number[] =>
  scale(-1, solveLinear(matmul(H, transpose(H)), matvec(H, unbalanced)));

// Symmetric functions of eigenvalues. In the eigenbasis, with diagonal μ and off-diagonal entries E, to third order
//   W = g(μ) + Σ θᵢⱼ(μ) Eᵢⱼ² + 2 Σ ψᵢⱼₖ Eᵢⱼ Eⱼₖ Eᵢₖ  over i < j < k,
//   θᵢⱼ = (gᵢ − gⱼ)/(μᵢ − μⱼ),  ψᵢⱼₖ = (θᵢₖ − θⱼₖ)/(μᵢ − μⱼ).
import { grad } from '../derivatives.js';
import { InputError } from '../errors.js';
import { atOrder, derivativeOrder, detached, lean, perturbation } from '../intrinsics.js';
import { ascending, congruence, eigen } from './eigen.js';
import { leanings, quotient } from './eigenvalue-quotient.js';
import { type ReadonlyMatrix, sizeOf, type Vector, vectorOf } from './shape.js';
import { sym, transpose } from './tensor.js';

/** g(eigenvalues of sym A), for a g that is symmetric in them. Derivatives are exact to third order. */
export function isotropic(A: ReadonlyMatrix, g: (eigenvalues: number[]) => number): number {
  const n = sizeOf('isotropic', A);
  const order = derivativeOrder();
  if (typeof g !== 'function') throw new InputError(`isotropic needs a function of the eigenvalues, not ${typeof g}.`);
  if (order > 3) throw new InputError('isotropic has derivatives up to third order only. Use invariants or logm.');
  const S = sym(A);
  const { values, Q } = ascending(eigen(S));
  if (order === 0) return g(values);

  const E = congruence(transpose(Q), perturbation(S));
  const leaning = leanings(values, E);
  const held = vectorOf(n, (i) => values[i] + leaning[i]);
  const diagonal = vectorOf(n, (i) => held[i] + (E[i][i] - lean(E[i][i])));
  let W = g(diagonal.slice());
  if (order === 1) return W;

  const level = Math.abs(detached(W));
  const theta = (x: Vector, i: number, j: number): number => {
    const pair = (at: Vector): Vector => {
      const slopes = grad(g)(at);
      return [slopes[i], slopes[j]];
    };
    return quotient(pair, x, i, j, level);
  };
  for (let i = 0; i < n; i++) {
    for (let j = i + 1; j < n; j++) {
      const coefficient = atOrder(order - 2, () => theta(order === 2 ? held : diagonal, i, j));
      W += (order === 2 ? detached(coefficient) : coefficient) * E[i][j] ** 2;
      for (let k = j + 1; k < (order === 3 ? n : 0); k++) {
        const psi = atOrder(0, () => quotient((x) => [theta(x, i, k), theta(x, j, k)], held, i, j, 0));
        W += 2 * detached(psi) * E[i][j] * E[j][k] * E[i][k];
      }
    }
  }
  return W;
}

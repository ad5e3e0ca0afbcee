// Symmetric functions of eigenvalues. In the eigenbasis, with diagonal μ and off-diagonal entries E, to third order
//   W = g(μ) + Σ θᵢⱼ(μ) Eᵢⱼ² + 2 Σ ψᵢⱼₖ Eᵢⱼ Eⱼₖ Eᵢₖ  over i < j < k,
//   θᵢⱼ = (gᵢ − gⱼ)/(μᵢ − μⱼ),  ψᵢⱼₖ = (θᵢₖ − θⱼₖ)/(μᵢ − μⱼ).
import { grad, jvp } from '../derivatives.js';
import { InputError } from '../errors.js';
import { atOrder, constant, derivativeOrder, perturbation } from '../intrinsics.js';
import { ascending, congruence, eigen } from './eigen.js';
import { type ReadonlyMatrix, sizeOf, type Vector, vectorOf } from './shape.js';
import { sym, transpose } from './tensor.js';

/** The positive half of the six-point Lobatto rule, whose third node is 1. */
const INNER = Math.sqrt(1 / 3 - (2 * Math.sqrt(7)) / 21);
const OUTER = Math.sqrt(1 / 3 + (2 * Math.sqrt(7)) / 21);
const INNER_WEIGHT = (14 + Math.sqrt(7)) / 30;
const OUTER_WEIGHT = (14 - Math.sqrt(7)) / 30;
/** The weight of the node 1 in the rule on INNER and 1 alone that is exact for s². */
const COARSE_WEIGHT = (1 / 3 - INNER ** 2) / (1 - INNER ** 2);

/**
 * (a − b)/(xᵢ − xⱼ), where `pair` gives a and b, which trade places when xᵢ and xⱼ do. Near coincidence it is the mean
 * slope of a − b on the way there. What is near depends on the function, so the errors of both forms are estimated.
 * `level`, the size of g, hints at terms that have cancelled inside a and b and left their rounding behind.
 */
function quotient(pair: (x: Vector) => Vector, x: Vector, i: number, j: number, level: number): number {
  const [a, b] = pair(x);
  const gap = x[i] - x[j];
  const width = Math.abs(gap);
  const size = Math.abs(x[i]) + Math.abs(x[j]);
  const terms = Math.abs(a) + Math.abs(b);
  const resolved = Math.abs(a - b) > terms / 64 && Math.abs(a - b) * width > level / 4096;
  if (width > (size + 1) / 32 && (resolved || derivativeOrder() > 0)) return (a - b) / gap;

  const direction = vectorOf(x.length, (k) => 0.5 * (Number(k === i) - Number(k === j)));
  const slopeAt = (s: number): number => {
    const at = vectorOf(x.length, (k) => x[k] + (s - 1) * direction[k] * gap);
    const slopes = jvp(pair)(direction, at);
    return slopes[0] - slopes[1];
  };
  const inner = slopeAt(INNER);
  const outer = slopeAt(OUTER);
  const end = slopeAt(1);
  const mean = end + INNER_WEIGHT * (inner - end) + OUTER_WEIGHT * (outer - end);

  // The spread, the coarse rule's error and the full rule's go as the powers 2, 4 and 10 of the gap.
  const spread = Math.abs(inner - end) + Math.abs(outer - end);
  const coarse = Math.abs(inner + COARSE_WEIGHT * (end - inner) - mean);
  const error = coarse * Math.min(1, (8 * coarse) / spread) ** 3;
  const slope = Math.abs(mean);
  const settled = spread <= 1e-9 * slope + 1e-300 || error * width <= 2 ** -50 * (terms + size * slope);
  // A kink between the nodes, as in max(λ), shows only in the difference itself.
  const rounding = 1e-10 * (terms + (size + 1) * slope) + 1e-14 * Math.sqrt(level * slope);
  const smooth = Math.abs(a - b - mean * gap) <= rounding;
  return gap === 0 || (settled && smooth) ? mean : (a - b) / gap;
}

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
  const diagonal = vectorOf(n, (i) => values[i] + E[i][i]);
  let W = g(diagonal.slice());
  if (order === 1) return W;

  const level = Math.abs(constant(W));
  const theta = (x: Vector, i: number, j: number): number => {
    const pair = (at: Vector): Vector => {
      const slopes = grad(g)(at);
      return [slopes[i], slopes[j]];
    };
    return quotient(pair, x, i, j, level);
  };
  for (let i = 0; i < n; i++) {
    for (let j = i + 1; j < n; j++) {
      const coefficient = atOrder(order - 2, () => theta(order === 2 ? values : diagonal, i, j));
      W += (order === 2 ? constant(coefficient) : coefficient) * E[i][j] ** 2;
      for (let k = j + 1; k < (order === 3 ? n : 0); k++) {
        const psi = atOrder(0, () => quotient((x) => [theta(x, i, k), theta(x, j, k)], values, i, j, 0));
        W += 2 * constant(psi) * E[i][j] * E[j][k] * E[i][k];
      }
    }
  }
  return W;
}

// What functions of the eigenvalues share: quotients by the gap between two eigenvalues, which stay exact as it closes.
import { jvp } from '../derivatives.js';
import { derivativeOrder, detached, lean } from '../intrinsics.js';
import { type Matrix, sumOf, type Vector, vectorOf } from './shape.js';

/** The positive half of the six-point Lobatto rule, whose third node is 1. */
const INNER = Math.sqrt(1 / 3 - (2 * Math.sqrt(7)) / 21);
const OUTER = Math.sqrt(1 / 3 + (2 * Math.sqrt(7)) / 21);
const INNER_WEIGHT = (14 + Math.sqrt(7)) / 30;
const OUTER_WEIGHT = (14 - Math.sqrt(7)) / 30;
/** The weight of the node 1 in the rule on INNER and 1 alone that is exact for s². */
const COARSE_WEIGHT = (1 / 3 - INNER ** 2) / (1 - INNER ** 2);

/** Both forms of a quotient are the same function, so the choice between them has no ties to break. */
const magnitude = (x: number): number => Math.abs(detached(x));

/**
 * (a − b)/(xᵢ − xⱼ), where `pair` gives a and b, which trade places when xᵢ and xⱼ do. Near coincidence it is the mean
 * slope of a − b on the way there. What is near depends on the function, so the errors of both forms are estimated.
 * `level`, the size of g, hints at terms that have cancelled inside a and b and left their rounding behind.
 */
export function quotient(pair: (x: Vector) => Vector, x: Vector, i: number, j: number, level: number): number {
  const [a, b] = pair(x);
  const gap = x[i] - x[j];
  const width = magnitude(gap);
  const size = magnitude(x[i]) + magnitude(x[j]);
  const terms = magnitude(a) + magnitude(b);
  const resolved = magnitude(a - b) > terms / 64 && magnitude(a - b) * width > level / 4096;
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
  const spread = magnitude(inner - end) + magnitude(outer - end);
  const coarse = magnitude(inner + COARSE_WEIGHT * (end - inner) - mean);
  const error = coarse * Math.min(1, (8 * coarse) / spread) ** 3;
  const slope = magnitude(mean);
  const settled = spread <= 1e-9 * slope + 1e-300 || error * width <= 2 ** -50 * (terms + size * slope);
  // A kink between the nodes, as in max(λ), shows only in the difference itself.
  const rounding = 1e-10 * (terms + (size + 1) * slope) + 1e-14 * Math.sqrt(level * slope);
  const smooth = magnitude(a - b - mean * gap) <= rounding;
  return gap === 0 || (settled && smooth) ? mean : (a - b) / gap;
}

/**
 * Zeros that say which way each eigenvalue leans at a tie, for the perturbation E in the eigenbasis. Equal eigenvalues
 * lean together, with their mean: a function such as max(λ, 0) is smooth in the matrix only where they share a sign.
 * The small terms decide if the mean stands still, and break the ties between them.
 */
export function leanings(values: Vector, E: Matrix): Vector {
  const n = values.length;
  const weight = (j: number, k: number): number => Number(j === k) + 2 ** -10 * Math.sin(1 + j + n * k * k);
  return vectorOf(n, (i) => {
    const shares = vectorOf(n, (j) => (j === i || values[j] === values[i] ? 1 : 0));
    const total = sumOf(n, (j) => shares[j] * sumOf(j + 1, (k) => shares[k] * weight(j, k) * E[j][k]));
    return lean(total / sumOf(n, (j) => shares[j]) + 2 ** -20 * E[i][i]);
  });
}

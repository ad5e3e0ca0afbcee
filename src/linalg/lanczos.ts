import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Operator } from './krylov.js';
import { randomVector } from './random.js';
import { diagonal, multiply, type SparseMatrix } from './sparse.js';
import { axpy, dot, scale, times } from './vectors.js';

/** A vector x with xᵀ M x = 1, and M x. */
interface Direction {
  vector: Float64Array;
  weighted: Float64Array;
}

/** An eigenpair of (K − σ M)⁻¹ M. */
export interface RitzPair extends Direction {
  theta: number;
}

const TOLERANCE = 1e-12;
/** Rounding is relative to the largest θ of a run, so much smaller ones are left to the next run. */
const RANGE = 1e-4;

/** Makes x M-orthogonal to `others` and M-normal, in place. Returns undefined if only rounding is left of it. */
function orthonormalise(
  M: SparseMatrix,
  mass: Float64Array,
  x: Float64Array,
  others: Direction[],
): (Direction & { length: number }) | undefined {
  const squares = (): number => dot(times(mass, x), x);
  const pass = (): number => {
    for (const { vector, weighted } of others) axpy(-dot(weighted, x), vector, x);
    return squares();
  };
  // If a second pass still shrinks x much, x lay in the span (Kahan, in Parlett 1980, section 6-9).
  const once = pass();
  const twice = pass();
  const weighted = multiply(M, x);
  const length = Math.sqrt(dot(weighted, x));
  if (!(twice > 0.25 * once && length ** 2 > 1e-12 * twice)) return undefined;
  return { vector: scale(1 / length, x), weighted: scale(1 / length, weighted), length };
}

/** The eigenpairs of a symmetric tridiagonal matrix, largest first. */
function tridiagonalPairs(alpha: number[], beta: number[]): { theta: number; s: number[] }[] {
  const T = Matrix.diag(alpha);
  for (let i = 1; i < alpha.length; i++) T.set(i, i - 1, beta[i - 1]).set(i - 1, i, beta[i - 1]);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(T, { assumeSymmetric: true });
  return realEigenvalues.map((theta, i) => ({ theta, s: eigenvectorMatrix.getColumn(i) })).reverse();
}

/**
 * One run of the spectral transformation Lanczos method (Ericsson and Ruhe 1980) in the M-complement of `found`, to
 * which it adds up to `wanted` pairs with θ above `floor`. `inverse` applies (K − σ M)⁻¹. A run meets each eigenvalue
 * once, whatever its multiplicity. Returns false if no such pair is left.
 */
export function lanczosRun(
  M: SparseMatrix,
  inverse: Operator,
  found: RitzPair[],
  wanted: number,
  floor: number,
  random: () => number,
  tolerance = TOLERANCE,
): boolean {
  const mass = diagonal(M);
  // The recurrence cannot see unknowns without mass, where rounding would grow unchecked (Nour-Omid et al. 1987).
  const hasMass = mass.map(Math.sign);
  const noise = randomVector(mass.length, random).map((value, i) => (mass[i] ? value / Math.sqrt(mass[i]) : 0));
  const start = orthonormalise(M, mass, noise, found);
  let next = start && orthonormalise(M, mass, inverse(start.weighted), found);
  if (!next) return false;
  const basis: Direction[] = [];
  // The diagonal of the tridiagonal matrix, and the entries beside it.
  const alpha: number[] = [];
  const beta: number[] = [];
  const longest = 4 * wanted + 400;
  for (let check = Math.min(wanted, 5); ;) {
    basis.push({ vector: times(next.vector, hasMass), weighted: next.weighted });
    const w = inverse(next.weighted);
    alpha.push(dot(w, next.weighted));
    next = orthonormalise(M, mass, times(w, hasMass), [...found, ...basis]);
    if (next && next.length < 1e-15 * Math.max(...alpha)) next = undefined;
    beta.push(next?.length ?? 0);
    if (next && basis.length < check) continue;
    check = Math.ceil(1.15 * basis.length) + 1;

    const all = tridiagonalPairs(alpha, beta);
    const pairs = all.slice(0, wanted).filter(({ theta }) => theta > Math.max(floor, RANGE * all[0].theta));
    const converged = pairs.filter(({ theta, s }) => Math.abs(beta.at(-1)! * s.at(-1)!) <= tolerance * theta);
    if (!pairs.length) return false;
    // More Ritz values may yet come into the range, until the largest one outside it is well clear.
    const complete = converged.length === pairs.length && (pairs.length === wanted || pairs.length < all.length);
    if (next && !complete && basis.length < longest) continue;
    for (const { theta, s } of converged) {
      // One more application restores the unknowns without mass.
      const weighted = basis.reduce<Float64Array>(
        (sum, q, i) => axpy(s[i], q.weighted, sum),
        new Float64Array(mass.length),
      );
      const mode = orthonormalise(M, mass, inverse(weighted), found);
      if (mode) found.push({ theta, ...mode });
    }
    return true;
  }
}

// What a method's own verdict does not tell: whether the matrix is regular, and what the true residual is.
import { SingularMatrixError, type SolveOptions } from '../contract.js';
import { randomVector } from '../random.js';
import { ACCEPTABLE, FINAL } from '../refinement.js';
import { axpy, dot, maxNorm, norm, scale, times } from '../vectors.js';
import type { Distributed } from './matrix.js';
import type { Method } from './method.js';

/** Beyond this, the residual that a Krylov method updates parts from the true one. */
const DEEPEST = 1e-10;
const MUMPS_NULL_PIVOTS = 28;

const largestAt = (x: Float64Array): number => Math.max(0, x.map(Math.abs).indexOf(maxNorm(x)));

/** Iterative refinement to the tolerance, or to the level of rounding. */
export function refined(
  matrix: Distributed,
  method: Method,
  b: Float64Array,
  { transpose = false, tolerance = 0 }: SolveOptions,
): Float64Array | Error {
  const x = new Float64Array(b.length);
  const size = norm(b);
  let sizes: Float64Array | undefined;
  let r = b;
  let previous = size;
  while (previous > 0) {
    const reduction = Math.max(DEEPEST, (Math.max(tolerance, FINAL) * size) / previous);
    const step = method.solve(r, Math.min(0.1, reduction), transpose);
    if (step instanceof Error) return step;
    r = axpy(-1, matrix.times(axpy(1, step, x), transpose), b.slice());
    const left = norm(r);
    if (left <= tolerance * size) break;
    // Each unknown is weighed by its own row, so that fields in different units do not hide each other.
    sizes ??= matrix.rowSizes();
    const error = maxNorm(r) / (maxNorm(times(sizes, x)) + maxNorm(b));
    const stalled = !(left < previous / 2);
    if (error <= (stalled ? ACCEPTABLE : FINAL)) break;
    if (stalled) return method.failure(`the residual stays at ${(left / size).toPrecision(2)} of its first value`);
    previous = left;
  }
  return x;
}

/**
 * About 1 / √n of a random vector lies outside the range of a singular matrix, so no solve can remove it. For factors,
 * a suspicion is settled by inverse iteration, which finds the right-hand side that they solve worst.
 */
export function checkRegular(matrix: Distributed, method: Method, size: number): Error | undefined {
  const scales = matrix.rowSizes().map((entry) => Math.sqrt(entry) || 1);
  const unscaled = (v: Float64Array): Float64Array => v.map((value, i) => value / scales[i]);
  const probe = times(randomVector(size), scales);
  const reduction = 0.01 / Math.sqrt(size);
  const x = method.solve(probe, reduction);
  if (x instanceof Error) return x;
  if (!method.direct) return undefined;
  const residual = unscaled(axpy(-1, probe, matrix.times(x)));
  if (method.mumpsInfo(MUMPS_NULL_PIVOTS)) return new SingularMatrixError(largestAt(residual));
  if (norm(residual) <= 1e-3 * reduction * Math.sqrt(size)) return undefined;

  const next = (v: Float64Array): Float64Array => times(scale(1 / norm(times(v, scales)), times(v, scales)), scales);
  const y = method.solve(next(x), reduction, true);
  if (y instanceof Error) return y;
  const load = next(y);
  const z = method.solve(load, reduction);
  if (z instanceof Error) return z;
  const misfit = unscaled(axpy(-1, load, matrix.times(z)));
  // `load` has unit length once unscaled. If A z keeps no digit of it, the factors describe rounding errors.
  return dot(misfit, misfit) < 0.25 ? undefined : new SingularMatrixError(largestAt(times(z, scales)));
}

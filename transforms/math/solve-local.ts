// Roots of small systems, differentiated by the implicit function theorem.
import { jacobian } from '../derivatives.js';
import { InputError, SolveError } from '../errors.js';
import { atOrder, derivativeOrder, detached, perturbation, withoutTies } from '../intrinsics.js';
import * as is from '../schema.js';
import type { Like } from '../shapes.js';
import { factorise } from './elimination.js';
import { allFinite, newton, type Residual } from './newton.js';
import { describeShape, type Matrix, matrixOf, type ReadonlyVector, type Vector } from './shape.js';
import { flattened, shapedLike } from './unknowns.js';

const solveLocalOptions = is.record('option', {
  /** The most Newton steps; 200 by default. */
  iterations: is.optional(is.wholeNumber(1)),
});

/** What `solveLocal` takes after the guess. */
export type SolveLocalOptions = is.Infer<typeof solveLocalOptions>;

/** Only a plain call ignores `atOrder`. Compiled code, even of order 0, has derivatives of closures at no cost. */
const isPlainCall = (): boolean => atOrder(1, () => derivativeOrder()) === 0;

/** Central differences, refused unless the two sides agree. */
function differences(residual: Residual, y: Vector): Matrix {
  const r = residual(y);
  const change = r.map(() => 0);
  const bend = r.map(() => 0);
  const columns = y.map((x, j) => {
    const h = 2 ** -22 * (Math.abs(x) || 1);
    const ahead = residual(y.with(j, x + h));
    const behind = residual(y.with(j, x - h));
    return r.map((middle, i) => {
      change[i] += Math.abs(ahead[i] - behind[i]);
      bend[i] += Math.abs(ahead[i] - 2 * middle + behind[i]);
      return (ahead[i] - behind[i]) / (2 * h);
    });
  });
  if (!change.every((size, i) => bend[i] < 0.01 * size))
    throw new SolveError(`solveLocal found no slope of the residual at ${y}.`);
  return matrixOf(y.length, y.length, (i, j) => columns[j][i]);
}

/** Reading a new closure costs far more than a solve, so dual numbers are kept for when differences fail. */
function plainRoot(residual: Residual, guess: Vector, iterations: number): Vector {
  try {
    return newton(residual, (y) => differences(residual, y), guess, iterations);
  } catch (failure) {
    if (!(failure instanceof SolveError)) throw failure;
    try {
      return newton(residual, jacobian(residual, { mode: 'dual' }), guess, iterations);
    } catch (error) {
      throw error instanceof InputError ? failure : error;
    }
  }
}

function root(residual: Residual, guess: Vector, iterations: number): Vector {
  if (isPlainCall()) return plainRoot(residual, guess, iterations);
  const value = (y: Vector): Vector => detached(atOrder(0, () => residual(y)));
  const slopes = (y: Vector): Matrix => detached(atOrder(0, () => jacobian(residual)(y)));
  // A guess often sits on a kink, as no slip does on the first point of a hardening table, and the root does not.
  let y = withoutTies(() => newton(value, slopes, detached(guess), iterations));
  if (derivativeOrder() === 0) return y;

  const solve = factorise(slopes(y));
  if (!allFinite(solve(y.map(() => 1))))
    throw new SolveError(`solveLocal found the root ${y}, but it has no derivative: the Jacobian there is singular.`);
  // Each chord step y ← y − J₀⁻¹ δr(y) leaves the value alone, and makes one more order exact.
  for (let order = 1; order <= derivativeOrder(); order++) {
    const step = solve(perturbation(atOrder(order, () => residual(y))));
    y = y.map((x, i) => x - step[i]);
  }
  return y;
}

/** The root of `residual` near `guess`, with exact derivatives of any order in the values that `residual` captures. */
export function solveLocal(residual: (y: number) => number, guess: number, options?: SolveLocalOptions): number;
export function solveLocal(
  residual: (y: Vector) => ReadonlyVector,
  guess: ReadonlyVector,
  options?: SolveLocalOptions,
): Vector;
/** The unknown may be a tensor or a record. The residual holds as many numbers, in any shape. */
export function solveLocal<Y extends object>(
  residual: (y: Like<Y>) => object,
  guess: Y,
  options?: SolveLocalOptions,
): Like<Y>;
export function solveLocal(residual: (y: never) => unknown, guess: unknown, options?: SolveLocalOptions): unknown {
  if (typeof residual !== 'function') throw new InputError(`solveLocal needs a function, not ${typeof residual}.`);
  if (options !== undefined) is.check(solveLocalOptions, options, 'The options of solveLocal');
  const iterations = options?.iterations ?? 200;

  if (typeof guess === 'number') {
    const scalar: Residual = (y) => {
      const r = (residual as (y: number) => number)(y[0]);
      if (typeof r !== 'number')
        throw new InputError(`solveLocal needs a number as the residual of a number, not ${describeShape(r)}.`);
      return [r];
    };
    return root(scalar, [guess], iterations)[0];
  }
  const start = flattened(guess, 'guess');
  const flat: Residual = (y) => {
    const r = flattened((residual as (y: unknown) => unknown)(shapedLike(guess, y)), 'residual');
    if (r.length !== start.length)
      throw new InputError(`solveLocal needs a residual for each of ${start.length} unknowns, not ${r.length}.`);
    return r;
  };
  return shapedLike(guess, root(flat, start, iterations));
}

import { InputError } from '../../../transforms/errors.js';
import { range } from '../grid.js';

/** The B-splines of one direction. */
export interface Basis {
  degree: number;
  knots: number[];
}

/** A parameter at which polynomial pieces meet, with `continuity` equal derivatives. */
export interface Joint {
  at: number;
  continuity: number;
}

/** Which piece counts at a knot. At the ends of the range there is only one. */
export type Limit = 'left' | 'right';

/** Parameters closer than this share of their range are the same knot. */
export const SAME_KNOT = 1e-10;

export const basisSize = ({ degree, knots }: Basis): number => knots.length - degree - 1;

/** The parameters over which the functions sum to one. */
export const interval = (basis: Basis): [number, number] => [basis.knots[basis.degree], basis.knots[basisSize(basis)]];

export const isClamped = (basis: Basis): boolean =>
  interval(basis)[0] === basis.knots[0] && interval(basis)[1] === basis.knots.at(-1);

/** The distinct knots of the interval, its ends included. */
export const breaksOf = (basis: Basis): number[] => [...new Set(basis.knots.slice(basis.degree, basisSize(basis) + 1))];

/** The knots strictly inside the interval. */
export function jointsOf(basis: Basis): Joint[] {
  const [start, end] = interval(basis);
  const joints: Joint[] = [];
  for (const at of basis.knots) {
    if (at <= start || at >= end) continue;
    if (joints.at(-1)?.at === at) joints.at(-1)!.continuity--;
    else joints.push({ at, continuity: basis.degree - 1 });
  }
  return joints;
}

const repeated = (value: number, count: number) => new Array<number>(count).fill(value);

export function openBasis(degree: number, [start, end]: number[], joints: Joint[]): Basis {
  const inner = joints.flatMap(({ at, continuity }) => repeated(at, degree - continuity));
  return { degree, knots: [...repeated(start, degree + 1), ...inner, ...repeated(end, degree + 1)] };
}

/** The last i from `first` to `last` with values[i] ≤ u, or < u for the left limit; `first` if there is none. */
export function bracket(values: number[], u: number, limit: Limit, first = 0, last = values.length - 2): number {
  while (first < last) {
    const middle = (first + last + 1) >> 1;
    if (limit === 'left' ? values[middle] < u : values[middle] <= u) first = middle;
    else last = middle - 1;
  }
  return first;
}

/** The index of the knot that starts the non-empty span holding u. */
export function findSpan(basis: Basis, u: number, limit: Limit = 'right'): number {
  const [start, end] = interval(basis);
  let from = limit;
  if (u <= start) from = 'right';
  else if (u >= end) from = 'left';
  return bracket(basis.knots, Math.min(Math.max(u, start), end), from, basis.degree, basisSize(basis) - 1);
}

/** τᵢ = (tᵢ₊₁ + … + tᵢ₊ₚ) / p, and the middle of each span at degree 0. A repeated knot is returned exactly. */
export function greville(basis: Basis): number[] {
  const { degree, knots } = basis;
  return range(basisSize(basis)).map((i) => {
    const around = degree ? knots.slice(i + 1, i + degree + 1) : knots.slice(i, i + 2);
    return around[0] + around.reduce((sum, t) => sum + (t - around[0]), 0) / around.length;
  });
}

/**
 * Splits each span evenly until none is longer than the range over `elements`. The rule does not depend on the
 * direction of travel, so that the two sides of an interface agree.
 */
export function subdivide(breaks: number[], elements: number, owner: string): number[] {
  if (!Number.isInteger(elements) || elements < 1 || elements > 1e7)
    throw new InputError(`${owner}: "elements" must be a whole number from 1 to 10⁷, not ${elements}.`);
  const length = breaks.at(-1)! - breaks[0];
  const starts = breaks.slice(0, -1).flatMap((start, k) => {
    const width = breaks[k + 1] - start;
    // The slack allows for knots that a file rounded, such as 0.3333333.
    const pieces = Math.max(1, Math.ceil((elements * width) / length - 1e-3));
    return range(pieces).map((i) => start + (width * i) / pieces);
  });
  return [...starts, breaks.at(-1)!];
}

/** The item of the ascending `breaks` that u is but for rounding, or else u. */
export function snap(breaks: number[], u: number): number {
  const k = bracket(breaks, u, 'right');
  const nearest = u - breaks[k] < breaks[k + 1] - u ? breaks[k] : breaks[k + 1];
  return Math.abs(nearest - u) <= SAME_KNOT * (breaks.at(-1)! - breaks[0]) ? nearest : u;
}

/** `breaks` with those of `more` that differ from them and from each other. */
export function mergeBreaks(breaks: number[], more: number[]): number[] {
  const own = new Set(breaks);
  const least = SAME_KNOT * (breaks.at(-1)! - breaks[0]);
  const added = more.filter((u) => !own.has(snap(breaks, u))).sort((a, b) => a - b);
  return [...breaks, ...added.filter((u, k) => k === 0 || u - added[k - 1] > least)].sort((a, b) => a - b);
}

export function checkDegree(degree: number, least: number, owner: string): void {
  if (!Number.isInteger(degree) || degree < least || degree > 100)
    throw new InputError(`${owner}: the degree must be a whole number from ${least} to 100, not ${degree}.`);
}

export function checkContinuity(continuity: number, degree: number, least: number, owner: string): void {
  if (!Number.isInteger(continuity) || continuity < least || continuity >= degree)
    throw new InputError(
      `${owner}: degree ${degree} allows a continuity from ${least} to ${degree - 1}, not ${continuity}.`,
    );
}

/** A valid copy, in which knots that differ by rounding alone are equal. */
export function checkedBasis(degree: number, given: number[], leastContinuity: number, owner: string): Basis {
  const fail = (cause: string) => new InputError(`${owner}: ${cause}`);
  checkDegree(degree, leastContinuity + 1, owner);
  if (!Array.isArray(given)) throw fail('the knots must be a list of numbers.');
  if (given.length < 2 * degree + 2)
    throw fail(`degree ${degree} needs at least ${2 * degree + 2} knots, not ${given.length}.`);
  const bad = given.findIndex((t) => !Number.isFinite(t));
  if (bad >= 0) throw fail(`knot ${bad} is ${given[bad]}, not a finite number.`);
  const knots = [...given];
  const rounding = 1e-14 * Math.abs(knots.at(-1)! - knots[0]);
  if (!Number.isFinite(rounding)) throw fail('the knots are too large.');
  for (let i = 1; i < knots.length; i++) {
    if (Math.abs(knots[i] - knots[i - 1]) <= rounding) knots[i] = knots[i - 1];
    if (knots[i] < knots[i - 1]) throw fail(`the knots must not decrease, but ${knots[i]} follows ${knots[i - 1]}.`);
  }
  const excess = knots.find((t, i) => t === knots[i + degree + 1]);
  if (excess !== undefined)
    throw fail(`knot ${excess} is repeated more than the ${degree + 1} times that degree ${degree} allows.`);
  const basis = { degree, knots };
  const [start, end] = interval(basis);
  if (start === end) throw fail('the knots leave no interval of parameters.');
  const torn = jointsOf(basis).find(({ continuity }) => continuity < leastContinuity);
  if (torn) throw fail(`the inner knot ${torn.at} is repeated ${degree + 1} times, which tears the shape apart.`);
  return basis;
}

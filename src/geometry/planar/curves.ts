// Plane curves on [0, 1], whether they come as splines, points or functions.
import { InputError } from '../../../transforms/errors.js';
import { derivativesAt, pointAt } from '../spline/evaluate.js';
import { fitCurve } from '../spline/fit.js';
import { range } from '../grid.js';
import { bracket, breaksOf, jointsOf } from '../spline/knots.js';
import { basesOf, type Patch, patch, withDimension } from '../spline/patch.js';
import { distance, extent } from '../points.js';

export interface Curve {
  at(t: number): number[];
  /** The inner parameters at which the derivative jumps. */
  kinks: number[];
  /** Ascending parameters, with the ends and kinks, dense enough that the polygon through them shows every feature. */
  sites: number[];
  /** The same curve as a polynomial spline, if it is one. */
  exact?: Patch;
}

/** A spline curve, points in order, or a function on [0, 1]. */
export type CurveInput = Patch | number[][] | ((t: number) => number[]);

/** Points that turn by more than this are corners. */
export const SHARP = Math.PI / 7;

export const evenly = (n: number): number[] => range(n + 1).map((i) => i / n);
export const polygonOf = ({ at, sites }: Curve): number[][] => sites.map((t) => at(t));
export const between = (a: number[], b: number[], s: number): number[] => a.map((x, i) => x + s * (b[i] - x));

/** The angle by which the path a, b, c turns left at b. */
export function turn(a: number[], b: number[], c: number[]): number {
  const ux = b[0] - a[0];
  const uy = b[1] - a[1];
  const vx = c[0] - b[0];
  const vy = c[1] - b[1];
  return Math.atan2(ux * vy - uy * vx, ux * vx + uy * vy);
}

/** The length of a polygon up to each of its points. */
export function lengthsOf(points: number[][]): number[] {
  let sum = 0;
  return points.map((x, k) => {
    if (k > 0) sum += distance(x, points[k - 1]);
    return sum;
  });
}

export const lengthOf = (curve: Curve): number => lengthsOf(polygonOf(curve)).at(-1)!;

const divided = (breaks: number[], pieces: number): number[] => [
  ...breaks.slice(1).flatMap((end, k) => range(pieces).map((i) => breaks[k] + ((end - breaks[k]) * i) / pieces)),
  1,
];

function ofSpline(given: Patch, label: string): Curve {
  const flat = withDimension(patch(given, label), 2, label);
  const start = flat.knots[0][0];
  const end = flat.knots[0].at(-1)!;
  const shape = { ...flat, knots: [flat.knots[0].map((t) => (t - start) / (end - start))] };
  const [basis] = basesOf(shape);
  const jumps = (t: number): boolean => {
    const [before, after] = (['left', 'right'] as const).map((limit) => derivativesAt(shape, [t], 1, [limit])[1]);
    return distance(before, after) > 1e-6 * Math.hypot(...before);
  };
  const breaks = breaksOf(basis);
  return {
    at: (t) => pointAt(shape, [t]),
    kinks: jointsOf(basis).flatMap(({ at, continuity }) => (continuity === 0 && jumps(at) ? [at] : [])),
    sites: divided(breaks, Math.max(4, Math.ceil(128 / breaks.length))),
    exact: shape.weights ? undefined : shape,
  };
}

/** One after the other, each with a share of the parameter as of the length. Every joint counts as a kink. */
export function joined(curves: Curve[], lengths = curves.map(lengthOf)): Curve {
  if (curves.length === 1) return curves[0];
  const ends = [0];
  for (const length of lengths) ends.push(ends.at(-1)! + length);
  const joints = ends.map((length) => length / ends.at(-1)!);
  const placed = (own: (curve: Curve) => number[]): number[] =>
    curves.flatMap((curve, k) => own(curve).map((t) => joints[k] + t * (joints[k + 1] - joints[k])));
  return {
    at(t) {
      const k = bracket(joints, t, 'right');
      return curves[k].at((t - joints[k]) / (joints[k + 1] - joints[k]));
    },
    kinks: placed(({ kinks }) => [0, ...kinks]).slice(1),
    sites: [...placed(({ sites }) => sites.slice(0, -1)), 1],
  };
}

/** Cubics by chord length. They start afresh at corners, and where the spacing jumps, as at the end of a straight edge. */
function throughPoints(given: number[][], label: string): Curve {
  const bad = given.findIndex((x) => !Array.isArray(x) || x.length !== 2 || !x.every((c) => Math.abs(c) < 1e100));
  if (bad >= 0) throw new InputError(`${label}: point ${bad} must have two finite coordinates, not (${given[bad]}).`);
  const least = given.length && 1e-9 * extent(given);
  const points = given.filter((x, k) => !k || distance(x, given[k - 1]) > least);
  if (points.length < 2) throw new InputError(`${label} needs at least two different points.`);
  const lengths = lengthsOf(points);
  const isSharp = (k: number): boolean => Math.abs(turn(points[k - 1], points[k], points[k + 1])) > SHARP;
  const isUneven = (k: number): boolean =>
    Math.abs(Math.log((lengths[k + 1] - lengths[k]) / (lengths[k] - lengths[k - 1]))) > 2;
  const cuts = range(points.length).filter((k) => k === 0 || k === points.length - 1 || isSharp(k) || isUneven(k));
  const pieces = cuts.slice(1).map((end, k): Curve => {
    const shape = fitCurve(points.slice(cuts[k], end + 1));
    const own = lengths.slice(cuts[k], end + 1).map((s) => (s - lengths[cuts[k]]) / (lengths[end] - lengths[cuts[k]]));
    return { at: (t) => pointAt(shape, [t]), kinks: [], sites: divided(own, Math.ceil(128 / points.length)) };
  });
  const whole = joined(
    pieces,
    pieces.map((_, k) => lengths[cuts[k + 1]] - lengths[cuts[k]]),
  );
  return { ...whole, kinks: whole.kinks.filter((_, k) => isSharp(cuts[k + 1])) };
}

export function curveOf(given: CurveInput, label: string): Curve {
  if (typeof given !== 'function') return Array.isArray(given) ? throughPoints(given, label) : ofSpline(given, label);
  const at = (t: number): number[] => {
    const x = given(t);
    if (x?.length === 2 && x.every(Number.isFinite)) return x;
    throw new InputError(`${label} must give two finite coordinates, but at ${t} gives (${x}).`);
  };
  return { at, kinks: [], sites: evenly(256) };
}

export function reversed({ at, kinks, sites, exact }: Curve): Curve {
  const mirror = (all: number[]): number[] => all.map((t) => 1 - t).reverse();
  return {
    at: (t) => at(1 - t),
    kinks: mirror(kinks),
    sites: mirror(sites),
    exact: exact && { ...exact, knots: [mirror(exact.knots[0])], points: exact.points.toReversed() },
  };
}

/** The part of a closed curve from one parameter on to another, past the seam if need be; all of it if they are equal. */
export function portion({ at, kinks, sites }: Curve, from: number, to: number): Curve {
  const width = to > from ? to - from : to - from + 1;
  const seam = Math.abs(turn(at(1 - 1e-6), at(0), at(1e-6))) > SHARP / 10 ? [0] : [];
  const inside = (all: number[]): number[] =>
    all
      .map((t) => ((t - from + 1) % 1) / width)
      .filter((t) => t > 1e-9 && t < 1 - 1e-9)
      .sort((a, b) => a - b);
  return {
    at: (t) => at((from + t * width) % 1),
    kinks: inside([...seam, ...kinks]),
    sites: [0, ...inside(sites.slice(0, -1)), 1],
  };
}

import { parametersAt, pointAt, weightAt } from './evaluate.js';
import { combinations, flatten, gridIndices, range } from '../grid.js';
import { type Basis, breaksOf, interval, mergeBreaks, SAME_KNOT } from './knots.js';
import { basesOf, netLengths, netSize, type Patch } from './patch.js';
import { distance, dot } from '../points.js';
import { boundaryOf, type Side } from './sides.js';

/** Direction k along the first side is direction `axes[k]` along the second, backwards if `reversed[k]`. */
export interface Orientation {
  axes: number[];
  reversed: boolean[];
}

/** Two sides that are the same map, but for their orientation and the ranges of their parameters. */
export interface Interface extends Orientation {
  sides: [Side, Side];
}

/** A parameter as a share of its range, counted from the far end if `reversed`. */
export function shareOf([start, end]: number[], u: number, reversed = false): number {
  return (reversed ? end - u : u - start) / (end - start);
}

/** Shares along the first side as shares along the second. */
export const across = ({ axes, reversed }: Orientation, shares: number[]): number[] =>
  axes.map((_, axis) => axes.indexOf(axis)).map((k) => (reversed[k] ? 1 - shares[k] : shares[k]));

/** For each function along the first side, the number of its twin along the second; undefined if the bases differ. */
export function twins({ axes, reversed }: Orientation, first: Basis[], second: Basis[]): number[] | undefined {
  const same = first.every((a, k) => {
    const b = second[axes[k]];
    if (a.degree !== b.degree || a.knots.length !== b.knots.length) return false;
    const other = (i: number) => shareOf(interval(b), b.knots.at(reversed[k] ? -1 - i : i)!, reversed[k]);
    return a.knots.every((t, i) => Math.abs(shareOf(interval(a), t) - other(i)) <= 10 * SAME_KNOT);
  });
  if (!same) return undefined;
  const [from, to] = [first, second].map((bases) => bases.map(({ degree, knots }) => knots.length - degree - 1));
  const sources = axes.map((_, axis) => axes.indexOf(axis));
  const twin = (index: number[]) => sources.map((k) => (reversed[k] ? from[k] - 1 - index[k] : index[k]));
  return gridIndices(from).map((index) => flatten(twin(index), to));
}

/** The same points, and weights in one ratio. */
function sameMap(a: Patch, b: Patch, orientation: Orientation, tolerance: number): boolean {
  const ratio = (s: number[]) => weightAt(b, parametersAt(b, across(orientation, s))) / weightAt(a, parametersAt(a, s));
  const first = ratio(a.degrees.map(() => 0));
  const inRatio = (value: number) => Math.abs(value / first - 1) <= 1e-7;
  const pairs = twins(orientation, basesOf(a), basesOf(b));
  if (pairs)
    return pairs.every(
      (j, i) =>
        distance(a.points[i], b.points[j]) <= tolerance && inRatio((b.weights?.[j] ?? 1) / (a.weights?.[i] ?? 1)),
    );
  const agree = (s: number[]) =>
    distance(pointAt(a, parametersAt(a, s)), pointAt(b, parametersAt(b, across(orientation, s)))) <= tolerance &&
    inRatio(ratio(s));
  if (!combinations(a.degrees.map(() => [0, 1])).every(agree)) return false;
  // Two polynomials of degree p that agree at p + 1 points of a span are equal there.
  const samples = basesOf(a).map((own, k) => {
    const other = basesOf(b)[orientation.axes[k]];
    const shares = (basis: Basis, reversed: boolean) =>
      breaksOf(basis).map((u) => shareOf(interval(basis), u, reversed));
    const breaks = mergeBreaks(shares(own, false), shares(other, orientation.reversed[k]));
    const p = Math.max(own.degree, other.degree);
    return [0, ...breaks.slice(1).flatMap((end, e) => range(p).map((i) => end - (i / p) * (end - breaks[e])))];
  });
  return combinations(samples).every(agree);
}

/** A side that has shrunk to a point or, on a volume, to a line. */
export function isCollapsed(shape: Patch, side: number, tolerance: number): boolean {
  return netSize(shape).length > 1 && netLengths(boundaryOf(shape, side)).some((length) => length <= tolerance);
}

function orientations(dimension: number): Orientation[] {
  const orders = dimension === 2 ? [range(2), [1, 0]] : [range(dimension)];
  return orders.flatMap((axes) => combinations(axes.map(() => [false, true])).map((reversed) => ({ axes, reversed })));
}

/** Where more than two sides coincide, as at a joint of curves, the first is paired with each of the others. */
export function findInterfaces(patches: Patch[], sides: Side[], tolerance: number): Interface[] {
  const candidates = orientations(patches[0].degrees.length - 1);
  const shapes = sides.map(({ patch, side }) => boundaryOf(patches[patch], side));
  const centres = shapes.map((shape) => pointAt(shape, parametersAt(shape, [0.5, 0.5])));
  // Bins along a skew direction, so that a regular lattice does not crowd into a few.
  const bins = new Map<number, number[]>();
  const found: Interface[] = [];
  centres.forEach((centre, b) => {
    const bin = Math.floor(dot(centre, [0.7548776662, 0.5698402909, 0.3247179572]) / (2 * tolerance));
    for (const a of [bin - 1, bin, bin + 1].flatMap((near) => bins.get(near) ?? [])) {
      if (distance(centres[a], centre) > tolerance) continue;
      const orientation = candidates.find((candidate) => sameMap(shapes[a], shapes[b], candidate, tolerance));
      if (!orientation) continue;
      found.push({ sides: [sides[a], sides[b]], ...orientation });
      return;
    }
    bins.set(bin, [...(bins.get(bin) ?? []), b]);
  });
  return found;
}

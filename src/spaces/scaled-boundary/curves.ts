// Plane curves as the edges of a region: cut, turned round, sampled and intersected.
import { derivativesAt, pointAt } from '../../geometry/spline/evaluate.js';
import { range } from '../../geometry/grid.js';
import { breaksOf, jointsOf, mergeBreaks, openBasis } from '../../geometry/spline/knots.js';
import { basesOf, inBases, type Patch } from '../../geometry/spline/patch.js';
import { bounds, distance, dot, wedge } from '../../geometry/points.js';
import { segment } from '../../geometry/spline/primitives.js';
import { closestPoint } from '../../geometry/spline/project.js';

export interface Sample {
  u: number;
  x: number[];
  /** The unit tangent. */
  t: number[];
}

/** A smooth piece of a curve, with the region on its left. */
export interface Edge {
  curve: Patch;
  /** What the user knows it as. */
  name: string;
  /** The groups that it is in; none for a cut between blocks. */
  groups: string[];
  samples: Sample[];
}

export const towards = (from: number[], to: number[]): number[] => [to[0] - from[0], to[1] - from[1]];
/** Counter-clockwise, from −π to π. */
export const angleBetween = (a: number[], b: number[]): number => Math.atan2(wedge(a, b), dot(a, b));
export const startOf = ({ curve }: Edge): number[] => curve.points[0];
export const endOf = ({ curve }: Edge): number[] => curve.points.at(-1)!;

export function edgeOf(curve: Patch, { name, groups }: Pick<Edge, 'name' | 'groups'>): Edge {
  const breaks = breaksOf(basesOf(curve)[0]);
  const count = curve.degrees[0] > 1 ? 24 : 1;
  const inner = breaks
    .slice(1)
    .flatMap((end, e) => range(count).map((i) => breaks[e] + (i / count) * (end - breaks[e])));
  const samples = [...inner, breaks.at(-1)!].map((u) => {
    const [x, slope] = derivativesAt(curve, [u], 1);
    return { u, x, t: slope.map((value) => value / Math.hypot(...slope)) };
  });
  return { curve, name, groups, samples };
}

export function reversed(edge: Edge): Edge {
  const { degrees, knots, points, weights } = edge.curve;
  const backwards = knots[0].map((u) => knots[0][0] + (knots[0].at(-1)! - u)).reverse();
  return edgeOf({ degrees, knots: [backwards], points: points.toReversed(), weights: weights?.toReversed() }, edge);
}

/**
 * The same curve on [0, 1] with unit weights at its ends, by a Möbius change of its parameter. Then patches can be
 * glued around any loop. A straight one gets an even parameter, which a cut needs on both sides.
 */
function standard(curve: Patch): Patch {
  const { degrees, points, weights } = curve;
  const p = degrees[0];
  const from = points[0];
  const to = points.at(-1)!;
  const old = curve.knots[0];
  const chord = towards(from, to);
  if (points.every((x) => Math.abs(wedge(chord, towards(from, x))) < 1e-12 * dot(chord, chord)))
    return segment(from, to);
  const knots = old.map((u) => (u - old[0]) / (old.at(-1)! - old[0]));
  if (!weights) return { degrees, knots: [knots], points };
  const r = (weights.at(-1)! / weights[0]) ** (1 / p);
  const below = (u: number): number => r * u + (1 - u);
  const scaled = weights.map((w, i) =>
    knots.slice(i + 1, i + p + 1).reduce((rest, u) => rest / below(u), w / weights[0]),
  );
  return { degrees, knots: [knots.map((u) => (r * u) / below(u))], points, weights: scaled.with(-1, 1) };
}

/** The pieces between some parameters and the knots at which the curve may have a kink. */
export function split(edge: Pick<Edge, 'curve' | 'name' | 'groups'>, at: number[] = []): Edge[] {
  const { curve } = edge;
  const [basis] = basesOf(curve);
  const { degree } = basis;
  const breaks = mergeBreaks(breaksOf(basis), at);
  const own = new Map(jointsOf(basis).map((joint) => [joint.at, joint.continuity]));
  const isCut = (u: number): boolean =>
    !own.get(u) || at.some((v) => Math.abs(u - v) <= 1e-10 * (breaks.at(-1)! - breaks[0]));
  const joints = breaks.slice(1, -1).map((u) => ({ at: u, continuity: isCut(u) ? 0 : own.get(u)! }));
  const { knots, points, weights } = inBases(curve, [openBasis(degree, [breaks[0], breaks.at(-1)!], joints)]);
  const ends = [breaks[0], ...breaks.slice(1, -1).filter(isCut), breaks.at(-1)!];
  return ends.slice(1).map((end, k) => {
    const first = knots[0].lastIndexOf(ends[k]) - degree;
    const last = knots[0].indexOf(end);
    const between = joints.filter((joint) => joint.at > ends[k] && joint.at < end);
    const piece = {
      degrees: [degree],
      knots: [openBasis(degree, [ends[k], end], between).knots],
      points: points.slice(first, last),
      weights: weights?.slice(first, last),
    };
    return edgeOf(standard(piece), edge);
  });
}

/** Where two segments cross, as shares of each; undefined if that is more than `slack` outside one. */
export function crossing([a, b]: number[][], [c, d]: number[][], slack: number): number[] | undefined {
  const ab = towards(a, b);
  const cd = towards(c, d);
  const ac = towards(a, c);
  if (Math.abs(wedge(ab, cd)) <= 1e-12 * Math.abs(dot(ab, cd))) return undefined;
  const shares = [wedge(ac, cd) / wedge(ab, cd), wedge(ac, ab) / wedge(ab, cd)];
  return shares.every((s) => s >= -slack && s <= 1 + slack) ? shares : undefined;
}

/** The parameters on `a` at which `b` crosses it: where their polygons do, refined by intersecting tangents. */
function crossings(a: Edge, b: Edge, tolerance: number): number[] {
  const refined = (guess: number[]): number[] => {
    for (let u = guess, pass = 0; pass < 20; pass++) {
      const [[x, dx], [y, dy]] = [a, b].map(({ curve }, k) => derivativesAt(curve, [u[k]], 1));
      const steps = [dy, dx].map((other) => wedge(towards(x, y), other) / wedge(dx, dy));
      if (!steps.every(Number.isFinite)) return [];
      u = u.map((value, k) => Math.min(1, Math.max(0, value + steps[k])));
      if (distance(x, y) <= 1e-3 * tolerance) return [u[0]];
    }
    return [];
  };
  return a.samples.slice(1).flatMap((_, i) =>
    b.samples.slice(1).flatMap((_, j) => {
      const pairs = [a.samples.slice(i, i + 2), b.samples.slice(j, j + 2)];
      const [first, second] = pairs.map((pair) => pair.map(({ x }) => x));
      const shares = crossing(first, second, 0.1);
      if (!shares) return [];
      return refined(pairs.map(([from, to], k) => Math.min(1, Math.max(0, from.u + shares[k] * (to.u - from.u)))));
    }),
  );
}

/** Each edge, split wherever another crosses it or ends on it. */
export function splitWhereTheyMeet(edges: Edge[], tolerance: number): Edge[][] {
  const boxes = edges.map(({ curve }) => bounds(curve.points));
  const near = (a: number, b: number): boolean =>
    [0, 1].every(
      (i) => boxes[a].low[i] <= boxes[b].high[i] + tolerance && boxes[b].low[i] <= boxes[a].high[i] + tolerance,
    );
  return edges.map((edge, a) => {
    const taken = [startOf(edge), endOf(edge)];
    const isNew = (x: number[]): boolean => taken.every((y) => distance(x, y) > tolerance);
    const others = edges.filter((_, b) => b !== a && near(a, b));
    const touches = others
      .flatMap((other) => [startOf(other), endOf(other)].filter(isNew).map((x) => closestPoint(edge.curve, x)))
      .flatMap((found) => (found.distance <= tolerance ? found.parameters : []));
    const at = [...touches, ...others.flatMap((other) => crossings(edge, other, tolerance))].filter((u) => {
      const x = pointAt(edge.curve, [u]);
      if (!isNew(x)) return false;
      taken.push(x);
      return true;
    });
    return at.length ? split(edge, at) : [edge];
  });
}

/** How often closed edges run round a point, counter-clockwise. */
export function winding(edges: Edge[], x: number[]): number {
  let turn = 0;
  for (const { samples } of edges)
    for (let k = 1; k < samples.length; k++)
      turn += angleBetween(towards(x, samples[k - 1].x), towards(x, samples[k].x));
  return Math.round(turn / (2 * Math.PI));
}

/** Positive if closed edges run counter-clockwise. */
export function signedArea(edges: Edge[]): number {
  const [origin] = edges[0].curve.points;
  const fans = edges.flatMap(({ samples }) =>
    samples.slice(1).map(({ x }, k) => wedge(towards(origin, samples[k].x), towards(origin, x))),
  );
  return fans.reduce((sum, fan) => sum + fan / 2, 0);
}

// The problem for the inner control points of a patch.
import { type Problem, problem } from '../../assembly/problem.js';
import type { Field, State } from '../../assembly/terms.js';
import { range } from '../../geometry/grid.js';
import { type Basis, basisSize, breaksOf, jointsOf, openBasis } from '../../geometry/spline/knots.js';
import { basesOf, netSize, type Patch } from '../../geometry/spline/patch.js';
import { distance, extent } from '../../geometry/points.js';
import { rectangle } from '../../geometry/spline/primitives.js';
import { fromTriplets } from '../../linalg/sparse.js';
import type { Constraints, Space } from '../../spaces/space.js';
import { type SplineDomain, splineDomain, splines } from '../../spaces/spline/index.js';
import { between } from '../../geometry/planar/curves.js';
import { type Form, type GridFields, type GridParameters, termOf } from './equations.js';
import { seamShare } from '../../geometry/planar/fitting.js';

export interface Grid {
  problem: Problem<GridFields, GridParameters>;
  /** For any patch with the same knots. */
  stateOf(shape: Patch): State<GridParameters>;
  shapeOf(state: State<GridParameters>): Patch;
}

/** How the two ends of η meet: not at all, with a kink, or with one derivative. */
export type Seam = 'open' | 'kink' | 'smooth';

export function seamOf(shape: Patch): Seam {
  const { points } = shape;
  const [n] = netSize(shape);
  const least = 1e-10 * extent(points);
  if (range(n).some((i) => distance(points[i], points.at(i - n)!) > least)) return 'open';
  const share = seamShare(basesOf(shape)[1]);
  const smooth = (i: number) => distance(points[i], between(points.at(i - 2 * n)!, points[n + i], share)) <= least;
  return range(n).every(smooth) ? 'smooth' : 'kink';
}

/** The functions along η that remain, each as pairs of an original function and its weight. */
function functionsAlongEta(basis: Basis, held: boolean, seam: Seam): number[][][] {
  const last = basisSize(basis) - 1;
  const share = seamShare(basis);
  const bothEnds = (weight: number): number[][] => [0, last].map((j) => [j, weight]);
  const inner = range(last + 1)
    .slice(1, -1)
    .map((j) => [[j, 1]]);
  if (seam === 'kink') return [bothEnds(1), ...inner];
  if (seam === 'open') return held ? inner : [[[0, 1]], ...inner, [[last, 1]]];
  // At a smooth seam, the end points lie on the line between their two neighbours.
  inner[0].push(...bothEnds(share));
  inner.at(-1)!.push(...bothEnds(1 - share));
  return inner;
}

/** The functions that remain: those off the boundary if it is `held`, and joined across a seam. */
function freeFunctions(bases: Basis[], held: boolean, seam: Seam): Constraints {
  const [n, m] = bases.map(basisSize);
  const rows = functionsAlongEta(bases[1], held, seam);
  const across = held ? range(n).slice(1, -1) : range(n);
  const columns = rows.flatMap((row) => across.map((i) => row.map(([j, weight]) => [i + n * j, weight])));
  const entries = columns.flatMap((column, k) => column.map(([node, weight]) => [node, k, weight]));
  const [i, j, values] = range(3).map((k) => entries.map((entry) => entry[k]));
  return fromTriplets(n * m, columns.length, i, j, values);
}

export const squareOf = (shape: Patch): SplineDomain =>
  splineDomain(rectangle(), { breaks: basesOf(shape).map((basis) => breaksOf(basis).slice(1, -1)) });

export const spaceOn = (square: SplineDomain, bases: Basis[]): Space =>
  splines(square, { degree: bases.map(({ degree }) => degree), knots: bases.map(({ knots }) => knots) });

/** One degree higher and smoother, except at kinks. */
function auxiliary(basis: Basis): Basis {
  const joints = jointsOf(basis).map(({ at, continuity }) => ({ at, continuity: continuity && continuity + 1 }));
  return openBasis(basis.degree + 1, [0, 1], joints);
}

/** For each direction, whether the map is only continuous somewhere. */
export const kinksOf = (shape: Patch): boolean[] =>
  basesOf(shape).map(
    (basis, axis) => jointsOf(basis).some(({ continuity }) => !continuity) || (axis === 1 && seamOf(shape) === 'kink'),
  );

export function gridOf(shape: Patch, method: Form): Grid {
  const bases = basesOf(shape);
  const seam = seamOf(shape);
  const square = squareOf(shape);
  const kinked = kinksOf(shape);
  const space = spaceOn(square, bases);
  const fields: Record<string, Field> = {
    x: { space: { ...space, extraction: freeFunctions(bases, true, seam) }, components: 2 },
    before: { space, components: 2, known: true },
  };
  for (const axis of method === 'h2' || method === 'unscaled' ? [0, 1].filter((k) => kinked[k]) : []) {
    const own = bases.with(axis, auxiliary(bases[axis]));
    const extraction = seam === 'open' ? undefined : freeFunctions(own, false, 'kink');
    fields['uv'[axis]] = { space: { ...spaceOn(square, own), extraction }, components: 2 };
  }
  const own = problem({
    fields: fields as Record<keyof GridFields, Field & { components: number }>,
    parameters: { drag: 0, softness: 0, area: 1 },
    terms: [termOf(method, kinked)],
  });
  return {
    problem: own,
    stateOf({ points }) {
      const x = Float64Array.from(points.flat());
      return { ...own.start, fields: { ...own.start.fields, x, before: x } };
    },
    shapeOf: ({ fields: { x } }) => ({ ...shape, points: shape.points.map((_, a) => [x[2 * a], x[2 * a + 1]]) }),
  };
}

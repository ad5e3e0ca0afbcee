import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { aDistance, aList } from '../schemas.js';
import { derivativesAt, pointAt } from './evaluate.js';
import { combinations, flatten, range } from '../grid.js';
import { breaksOf, findSpan } from './knots.js';
import { aPatch, basesOf, netSize, type Patch } from './patch.js';
import { type Bounds, bounds, distance, distanceToBounds, dot, extent } from '../points.js';

export interface Projection {
  parameters: number[];
  point: number[];
  distance: number;
}

/** A polynomial piece: its parameters, the box around its control points, and sample points once needed. */
interface Piece extends Bounds {
  hull: Bounds;
  samples?: { u: number[]; x: number[] }[];
}

/** Newton's step on ½|x(u) − target|² in the free directions, or Gauss–Newton's where that is not convex. */
function newtonStep(jet: number[][], r: number[], free: number[], dimension: number): number[] | undefined {
  const second = (i: number, j: number) => jet[1 + dimension + (i * (2 * dimension - i - 1)) / 2 + j];
  for (const curvature of [1, 0]) {
    const entry = (i: number, j: number) =>
      dot(jet[1 + i], jet[1 + j]) * (i === j ? 1 + 1e-12 : 1) +
      curvature * dot(r, second(Math.min(i, j), Math.max(i, j)));
    const H = free.map((i) => free.map((j) => entry(i, j)));
    if (!H.flat().every(Number.isFinite)) continue;
    const factors = new CholeskyDecomposition(H);
    if (factors.isPositiveDefinite())
      return factors.solve(Matrix.columnVector(free.map((i) => -dot(r, jet[1 + i])))).to1DArray();
  }
  return undefined;
}

/** A local minimum of the distance within one piece, so that a kink is a bound and not an obstacle. */
function descend(shape: Patch, { low, high }: Piece, target: number[], u: number[], noise: number): Projection {
  const jetAt = (v: number[]) =>
    derivativesAt(
      shape,
      v,
      2,
      v.map((t, i) => (t === high[i] ? 'left' : 'right')),
    );
  let jet = jetAt(u);
  for (let iteration = 0; iteration < 100 && distance(jet[0], target) > noise; iteration++) {
    const r = jet[0].map((x, i) => x - target[i]);
    const free = range(u.length).filter((i) => {
      const slope = dot(r, jet[1 + i]);
      return dot(jet[1 + i], jet[1 + i]) > 0 && !(u[i] === low[i] && slope > 0) && !(u[i] === high[i] && slope < 0);
    });
    const step = free.length ? newtonStep(jet, r, free, u.length) : undefined;
    if (!step) break;
    const before = jet[0];
    for (let share = 1; share > 1e-9; share /= 2) {
      const v = [...u];
      for (const [k, i] of free.entries()) v[i] = Math.min(Math.max(u[i] + share * step[k], low[i]), high[i]);
      const trial = jetAt(v);
      if (!(distance(trial[0], target) <= distance(before, target) * (1 + 1e-15) + noise)) continue;
      u = v;
      jet = trial;
      break;
    }
    if (distance(before, jet[0]) <= 4 * noise) break;
  }
  return { parameters: u, point: jet[0], distance: distance(jet[0], target) };
}

function piecesOf(shape: Patch): Piece[] {
  const sizes = netSize(shape);
  const spans = basesOf(shape).map((basis) =>
    breaksOf(basis)
      .slice(0, -1)
      .map((low) => {
        const span = findSpan(basis, low);
        return { low, high: basis.knots[span + 1], functions: range(basis.degree + 1).map((j) => span - j) };
      }),
  );
  return combinations(spans).map((box) => ({
    low: box.map(({ low }) => low),
    high: box.map(({ high }) => high),
    hull: bounds(combinations(box.map(({ functions }) => functions)).map((i) => shape.points[flatten(i, sizes)])),
  }));
}

/**
 * Closest points on one patch, for many targets. A piece lies in the hull of its control points, which bounds its
 * distance from below; every piece that could win is searched from its nearest samples.
 */
export function projector(shape: Patch): (target: number[]) => Projection {
  const pieces = piecesOf(shape);
  const noise = 4e-16 * (extent(shape.points) + Math.hypot(...shape.points[0]));
  const shares = combinations(shape.degrees.map((p) => range(2 * p).map((i) => (i + 0.5) / (2 * p))));
  const sample = ({ low, high }: Piece) =>
    shares.map((s) => s.map((t, i) => low[i] + t * (high[i] - low[i]))).map((u) => ({ u, x: pointAt(shape, u) }));
  return (target) => {
    if (target.length !== shape.points[0].length || !target.every(Number.isFinite))
      throw new InputError(`A point needs ${shape.points[0].length} finite coordinates here, not (${target}).`);
    let best: Projection | undefined;
    const ranked = pieces.map((piece) => ({ piece, least: distanceToBounds(piece.hull, target) }));
    for (const { piece, least } of ranked.sort((a, b) => a.least - b.least)) {
      if (best && least >= best.distance) break;
      piece.samples ??= sample(piece);
      const seeds = piece.samples.map(({ u, x }) => ({ u, away: distance(x, target) }));
      for (const { u } of seeds.sort((a, b) => a.away - b.away).slice(0, Math.max(1, ...shape.degrees))) {
        const found = descend(shape, piece, target, u, noise);
        if (!best || found.distance < best.distance) best = found;
        if (best.distance <= 10 * noise) return best;
      }
    }
    return best!;
  };
}

/** The point of the patch that is nearest to a position, with its parameters and distance. */
export function closestPoint(shape: Patch, target: number[]): Projection {
  is.check(aPatch, shape, 'The shape to search');
  is.check(aList('a list of coordinates'), target, 'The position');
  return projector(shape)(target);
}

/**
 * The parameters of a position, or undefined if it is further from the patch than `tolerance`, which by default is 10⁻⁹
 * of the patch's size.
 */
export function invert(shape: Patch, x: number[], tolerance?: number): number[] | undefined {
  is.check(is.optional(aDistance), tolerance, 'The tolerance of invert');
  const found = closestPoint(shape, x);
  const limit = tolerance ?? 1e-9 * extent(shape.points);
  return found.distance <= limit ? found.parameters : undefined;
}

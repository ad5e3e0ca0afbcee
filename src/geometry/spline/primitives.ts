import { InputError } from '../../../transforms/errors.js';
import { gridIndices, type PerAxis, perAxis, range } from '../grid.js';
import { openBasis } from './knots.js';
import { type Patch, patch } from './patch.js';

const linear = [0, 0, 1, 1];

function checkPositive(owner: string, what: string, value: number): void {
  if (!(Number.isFinite(value) && value > 0)) throw new InputError(`${owner}: ${what} must be positive, not ${value}.`);
}

/** The straight line between two points. */
export const segment = (from: number[], to: number[], name?: string): Patch =>
  patch({ degrees: [1], knots: [linear], points: [from, to], name }, 'The segment');

export interface BlockOptions {
  /** Default 1. */
  size?: PerAxis<number>;
  /** The lowest corner; default 0. */
  origin?: PerAxis<number>;
}

function block(dimension: number, owner: string, options: BlockOptions): Patch {
  const size = perAxis(options.size ?? 1, dimension, 'size', owner);
  const origin = perAxis(options.origin ?? 0, dimension, 'origin', owner);
  for (const length of size) checkPositive(owner, 'the size', length);
  const points = gridIndices(size.map(() => 2)).map((corner) => corner.map((k, i) => origin[i] + k * size[i]));
  return patch({ degrees: size.map(() => 1), knots: size.map(() => linear), points }, owner);
}

/** A bilinear patch; by default the unit square. */
export const rectangle = (options: BlockOptions = {}): Patch => block(2, 'The rectangle', options);

/** A trilinear patch; by default the unit cube. */
export const box = (options: BlockOptions = {}): Patch => block(3, 'The box', options);

export interface ArcOptions {
  /** Default 1. */
  radius?: number;
  /** With a third coordinate, the arc lies in space, parallel to the xy-plane. */
  centre?: number[];
  /** Angles from the x-axis, in radians. By default the whole circle. */
  from?: number;
  to?: number;
}

/** Exact, from equal quadratic pieces of at most a quarter turn, whose middle weight is the cosine of half their angle. */
export function arc({ radius = 1, centre = [0, 0], from = 0, to = from + 2 * Math.PI }: ArcOptions = {}): Patch {
  checkPositive('The arc', 'the radius', radius);
  const quarters = Math.abs(to - from) / (Math.PI / 2);
  if (!(quarters > 0 && quarters < 4 + 1e-9))
    throw new InputError(`An arc turns by more than 0 and at most 2π radians, not from ${from} to ${to}.`);
  const pieces = Math.max(1, Math.ceil(quarters - 1e-9));
  const half = (to - from) / pieces / 2;
  const weights = range(2 * pieces + 1).map((a) => (a % 2 ? Math.cos(half) : 1));
  const points = weights.map((w, a) => [
    centre[0] + (radius / w) * Math.cos(from + a * half),
    centre[1] + (radius / w) * Math.sin(from + a * half),
    ...centre.slice(2),
  ]);
  const joints = range(pieces - 1).map((k) => ({ at: (k + 1) / pieces, continuity: 0 }));
  return patch({ degrees: [2], knots: [openBasis(2, [0, 1], joints).knots], points, weights }, 'The arc');
}

/** An exact circle; by default the unit one. */
export const circle = ({ radius, centre }: Pick<ArcOptions, 'radius' | 'centre'> = {}): Patch =>
  arc({ radius, centre });

/** A ring or a sector of one. ξ runs outwards and η around. */
export function annulus({
  inner,
  outer,
  ...rest
}: { inner: number; outer: number } & Omit<ArcOptions, 'radius'>): Patch {
  checkPositive('The annulus', 'the inner radius', inner);
  checkPositive('The annulus', 'the outer radius less the inner', outer - inner);
  const [near, far] = [inner, outer].map((radius) => arc({ ...rest, radius }));
  const points = near.points.flatMap((x, a) => [x, far.points[a]]);
  const weights = near.weights?.flatMap((w) => [w, w]);
  return patch({ degrees: [1, 2], knots: [linear, near.knots[0]], points, weights }, 'The annulus');
}

/** One biquadratic patch whose sides are quarter circles. The Jacobian vanishes at its corners, on the axes. */
export function disc({ radius = 1, centre = [0, 0] }: Pick<ArcOptions, 'radius' | 'centre'> = {}): Patch {
  checkPositive('The disc', 'the radius', radius);
  const net = gridIndices([3, 3]).map(([i, j]) => ({ x: i - j, y: i + j - 2, middle: (i + j) % 2 === 1 }));
  const points = net.map(({ x, y, middle }) => {
    const scale = middle ? radius : radius / 2;
    return [centre[0] + scale * x, centre[1] + scale * y, ...centre.slice(2)];
  });
  const weights = net.map(({ middle }) => (middle ? Math.SQRT1_2 : 1));
  const knots = [0, 0, 0, 1, 1, 1];
  return patch({ degrees: [2, 2], knots: [knots, knots], points, weights }, 'The disc');
}

/** Sweeps a curve or surface along a vector, which gives the last direction and may add a coordinate. */
export function extrude(shape: Patch, by: number[]): Patch {
  if (by.length < shape.points[0].length)
    throw new InputError(`An extrusion of this patch needs a vector of at least ${shape.points[0].length} components.`);
  const layer = (share: number) => shape.points.map((x) => by.map((step, i) => (x[i] ?? 0) + share * step));
  const { degrees, knots, weights } = shape;
  return patch(
    {
      degrees: [...degrees, 1],
      knots: [...knots, linear],
      points: [...layer(0), ...layer(1)],
      weights: weights && [...weights, ...weights],
    },
    'The extrusion',
  );
}

import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { gridIndices, perAxis, range } from '../grid.js';
import { aPoint, oneOrEach } from '../schemas.js';
import { openBasis } from './knots.js';
import { aPatch, type Patch, patch } from './patch.js';

const linear = [0, 0, 1, 1];

/** The straight line between two points. */
export function segment(from: number[], to: number[], name?: string): Patch {
  is.check(aPoint(), from, 'The start of a segment');
  is.check(aPoint(), to, 'The end of a segment');
  return patch({ degrees: [1], knots: [linear], points: [[...from], [...to]], name }, 'The segment');
}

const blockOptions = is.record('option', {
  /** Default 1. */
  size: is.optional(oneOrEach(is.positive)),
  /** The lowest corner; default 0. */
  origin: is.optional(oneOrEach(is.number)),
});
export type BlockOptions = is.Infer<typeof blockOptions>;

function block(dimension: number, name: string, options: BlockOptions): Patch {
  is.check(blockOptions, options, `The options of ${name}`);
  const owner = `The ${name}`;
  const size = perAxis(options.size ?? 1, dimension, 'size', owner);
  const origin = perAxis(options.origin ?? 0, dimension, 'origin', owner);
  const points = gridIndices(size.map(() => 2)).map((corner) => corner.map((k, i) => origin[i] + k * size[i]));
  return patch({ degrees: size.map(() => 1), knots: size.map(() => linear), points }, owner);
}

/** A bilinear patch; by default the unit square. */
export const rectangle = (options: BlockOptions = {}): Patch => block(2, 'rectangle', options);

/** A trilinear patch; by default the unit cube. */
export const box = (options: BlockOptions = {}): Patch => block(3, 'box', options);

const circleOptions = is.record('option', {
  /** Default 1. */
  radius: is.optional(is.positive),
  /** With a third coordinate, the shape lies in space, parallel to the xy-plane. */
  centre: is.optional(aPoint(2, 3)),
});
type CircleOptions = is.Infer<typeof circleOptions>;

const angles = {
  /** The angle of the start from the x-axis, in radians. Default 0. */
  from: is.optional(is.number),
  /** The angle of the end. By default a whole turn after the start. */
  to: is.optional(is.number),
};

const arcOptions = is.record('option', { ...circleOptions.shape, ...angles });
export type ArcOptions = is.Infer<typeof arcOptions>;

const annulusOptions = is.record('option', {
  /** The inner radius. */
  inner: is.positive,
  /** The outer radius. */
  outer: is.positive,
  centre: circleOptions.shape.centre,
  ...angles,
});

/** Exact, from equal quadratic pieces of at most a quarter turn, whose middle weight is the cosine of half their angle. */
export function arc(options: ArcOptions = {}): Patch {
  is.check(arcOptions, options, 'The options of arc');
  const { radius = 1, centre = [0, 0], from = 0, to = from + 2 * Math.PI } = options;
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
export function circle(options: CircleOptions = {}): Patch {
  is.check(circleOptions, options, 'The options of circle');
  return arc(options);
}

/** A ring or a sector of one. ξ runs outwards and η around. */
export function annulus(options: is.Infer<typeof annulusOptions>): Patch {
  is.check(annulusOptions, options, 'The options of annulus');
  const { inner, outer, ...rest } = options;
  if (outer <= inner)
    throw new InputError(`The outer radius of an annulus must exceed the inner, ${inner}, but is ${outer}.`);
  const [near, far] = [inner, outer].map((radius) => arc({ ...rest, radius }));
  const points = near.points.flatMap((x, a) => [x, far.points[a]]);
  const weights = near.weights?.flatMap((w) => [w, w]);
  return patch({ degrees: [1, 2], knots: [linear, near.knots[0]], points, weights }, 'The annulus');
}

/** One biquadratic patch whose sides are quarter circles. The Jacobian vanishes at its corners, on the axes. */
export function disc(options: CircleOptions = {}): Patch {
  is.check(circleOptions, options, 'The options of disc');
  const { radius = 1, centre = [0, 0] } = options;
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
  is.check(aPatch, shape, 'The first argument of extrude');
  is.check(aPoint(), by, 'The vector of an extrusion');
  if (by.length < shape.points[0].length)
    throw new InputError(`An extrusion of this patch needs a vector of at least ${shape.points[0].length} components.`);
  const layer = (share: number) => shape.points.map((x) => Array.from(by, (step, i) => (x[i] ?? 0) + share * step));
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

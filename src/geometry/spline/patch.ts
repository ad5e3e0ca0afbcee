import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { axisNames, flatten, gridIndices, type PerAxis, perAxis, product } from '../grid.js';
import { aList, oneOrEach } from '../schemas.js';
import { type Basis, basisSize, checkedBasis, interval, isClamped, jointsOf, openBasis } from './knots.js';
import { distance, formatPoint } from '../points.js';
import { transfer } from './transfer.js';

/** A B-spline or NURBS curve, surface or volume. Those from `patch` have clamped knots. */
export interface Patch {
  degrees: number[];
  knots: number[][];
  /** Control points, not multiplied by their weights. The first direction varies fastest. */
  points: number[][];
  /** Absent on a polynomial patch. */
  weights?: number[];
  /** For messages. */
  name?: string;
}

export interface PatchInput extends Patch {
  /** The knots of such a direction continue periodically, and its last p rows of points, the first again, are left out. */
  periodic?: PerAxis<boolean>;
}

export const aPatch = is.made<Patch>(
  'a patch',
  (value) => 'degrees' in value && 'knots' in value && 'points' in value,
  (value) => (Array.isArray(value) || 'patches' in Object(value) ? 'Give one of its patches.' : undefined),
);

/** The numbers are checked afterwards, by messages that name the patch and the direction. */
const patchInput = is.recordFor<PatchInput>('key of a patch', {
  degrees: aList('a list of one degree for each direction'),
  knots: aList('a list of one knot vector for each direction'),
  points: aList('a list of control points'),
  weights: is.optional(aList('a list of one weight for each control point')),
  name: is.optional(is.text),
  periodic: is.optional(oneOrEach(is.boolean)),
});

export const basesOf = ({ degrees, knots }: Pick<Patch, 'degrees' | 'knots'>): Basis[] =>
  degrees.map((degree, axis) => ({ degree, knots: knots[axis] }));

/** Control points per direction. */
export const netSize = (shape: Patch): number[] => basesOf(shape).map(basisSize);

/** The same shape in bases that contain its own. */
export function inBases(shape: Patch, bases: Basis[]): Patch {
  const { points, weights } = shape;
  const weighted = weights ? points.map((x, a) => [...x.map((value) => value * weights[a]), weights[a]]) : points;
  const moved = transfer(weighted, basesOf(shape), bases);
  const result = { ...shape, degrees: bases.map(({ degree }) => degree), knots: bases.map(({ knots }) => knots) };
  if (!weights) return { ...result, points: moved };
  const unweighted = moved.map((x) => x.slice(0, -1).map((value) => value / x.at(-1)!));
  return { ...result, points: unweighted, weights: moved.map((x) => x.at(-1)!) };
}

/** The length of the longest control polygon along each direction. */
export function netLengths(shape: Patch): number[] {
  const sizes = netSize(shape);
  return sizes.map((n, axis) => {
    const stride = product(sizes.slice(0, axis));
    let longest = 0;
    for (let start = 0; start < shape.points.length; start++) {
      if (Math.floor(start / stride) % n) continue;
      let length = 0;
      for (let i = 1; i < n; i++)
        length += distance(shape.points[start + i * stride], shape.points[start + (i - 1) * stride]);
      longest = Math.max(longest, length);
    }
    return longest;
  });
}

/** Refuses a patch that is no longer than `least` in some direction. */
export function checkExtent(shape: Patch, least: number, owner: string): void {
  const axis = netLengths(shape).findIndex((length) => length <= least);
  if (axis < 0) return;
  const along = shape.degrees.length > 1 ? ` along ${axisNames[axis]}` : '';
  throw new InputError(
    `${owner} has zero length${along}: its control points coincide at ${formatPoint(shape.points[0])}.`,
  );
}

function checkNet({ degrees, points, weights }: Patch, sizes: number[], owner: string): void {
  const fail = (cause: string) => new InputError(`${owner}: ${cause}`);
  if (!Array.isArray(points) || points.length !== product(sizes))
    throw fail(`its knots and degrees need ${sizes.join(' × ')} control points, not ${points?.length}.`);
  const dimension = points[0]?.length;
  if (!(dimension >= degrees.length && dimension <= 3))
    throw fail(`control points must be lists of ${degrees.length} to 3 coordinates.`);
  // The bound keeps squared distances finite.
  const valid = (x: number) => Number.isFinite(x) && Math.abs(x) < 1e100;
  const bad = points.findIndex((x) => !Array.isArray(x) || x.length !== dimension || !x.every(valid));
  if (bad >= 0) throw fail(`control point ${bad} must have ${dimension} finite coordinates, not (${points[bad]}).`);
  if (!weights) return;
  if (weights.length !== points.length) throw fail(`there are ${weights.length} weights for ${points.length} points.`);
  const light = weights.findIndex((w) => !(valid(w) && w > 1e-100));
  if (light >= 0) throw fail(`weights must be positive and finite, but weight ${light} is ${weights[light]}.`);
}

function periodicSize(basis: Basis, owner: string): number {
  const size = basisSize(basis) - basis.degree;
  const [start, end] = interval(basis);
  // The outermost knots have no effect on the interval.
  const inner = basis.knots.slice(1, -1);
  if (inner.slice(size).some((t, i) => Math.abs(t - inner[i] - (end - start)) > 1e-9 * (end - start)))
    throw new InputError(`${owner}: periodic knots must repeat their spacing after the interval ${start} to ${end}.`);
  return size;
}

/** A checked copy. Unclamped and periodic knots are clamped, which keeps the shape and changes the outer points. */
export function patch(input: PatchInput, label = 'The patch'): Patch {
  is.check(patchInput, input, label);
  const { degrees, knots, points, weights, name } = input;
  const owner = name ?? label;
  if (!Array.isArray(degrees) || degrees.length < 1 || degrees.length > 3)
    throw new InputError(`${owner}: "degrees" must list one degree for each of 1 to 3 directions.`);
  if (!Array.isArray(knots) || knots.length !== degrees.length)
    throw new InputError(`${owner}: "knots" must list ${degrees.length} knot vectors, one for each degree.`);
  const direction = (axis: number) => `${owner}, direction ${axisNames[axis]}`;
  const bases = degrees.map((degree, axis) => checkedBasis(degree, knots[axis], 0, direction(axis)));
  const sizes = perAxis(input.periodic ?? false, degrees.length, 'periodic', owner).map((periodic, axis) =>
    periodic ? periodicSize(bases[axis], direction(axis)) : basisSize(bases[axis]),
  );
  checkNet(input, sizes, owner);
  const wrapped = (index: number[]) => index.map((i, axis) => i % sizes[axis]);
  const sources = gridIndices(bases.map(basisSize)).map((index) => flatten(wrapped(index), sizes));
  let shape: Patch = {
    degrees: [...degrees],
    knots: bases.map((basis) => basis.knots),
    // Adding zero turns −0 into 0, as writing a file does.
    points: sources.map((a) => points[a].map((x) => x + 0)),
    ...(weights?.some((w) => w !== weights[0]) && { weights: sources.map((a) => weights[a]) }),
    ...(name !== undefined && { name }),
  };
  const clamp = (basis: Basis) => openBasis(basis.degree, interval(basis), jointsOf(basis));
  if (!bases.every(isClamped)) shape = inBases(shape, bases.map(clamp));
  checkExtent(shape, 1e-14 * Math.hypot(...shape.points[0]), owner);
  return shape;
}

/** With zero coordinates appended, or with trailing ones dropped that are zero everywhere. */
export function withDimension(shape: Patch, dimension: number, label = 'The patch'): Patch {
  const least = 1e-12 * Math.max(...netLengths(shape));
  if (![1, 2, 3].includes(dimension)) throw new InputError(`Space has 1 to 3 dimensions, not ${dimension}.`);
  const off = shape.points.find((x) => x.slice(dimension).some((value) => Math.abs(value) > least));
  if (off)
    throw new InputError(`${shape.name ?? label} does not fit in ${dimension}D: it has the point ${formatPoint(off)}.`);
  return patch({ ...shape, points: shape.points.map((x) => [...x, 0, 0].slice(0, dimension)) }, label);
}

import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { axisNames, type PerAxis, perAxis } from '../grid.js';
import { oneOrEach } from '../schemas.js';
import {
  breaksOf,
  checkContinuity,
  checkDegree,
  checkedBasis,
  interval,
  jointsOf,
  openBasis,
  snap,
  subdivide,
} from './knots.js';
import { aPatch, basesOf, inBases, type Patch } from './patch.js';

const refineOptions = is.record('option', {
  /** No lower than the patch's own, which is the default. */
  degree: is.optional(oneOrEach(is.number)),
  /** Spans are split until none is longer than the range over this number. */
  elements: is.optional(oneOrEach(is.number)),
  /** Default: degree − 1. The patch's own knots never become smoother. */
  continuity: is.optional(oneOrEach(is.number)),
});
export type RefineOptions = is.Infer<typeof refineOptions>;

/** The same shape and parameterisation with a higher degree or more knots. */
export function refine(shape: Patch, options: RefineOptions): Patch {
  is.check(aPatch, shape, 'The first argument of refine');
  is.check(refineOptions, options, 'The options of refine');
  const name = shape.name ?? 'The patch';
  const each = (what: string, given: PerAxis<number>) => perAxis(given, shape.degrees.length, what, name);
  const degrees = each('degree', options.degree ?? shape.degrees);
  const elements = each('elements', options.elements ?? 1);
  const continuities = each('continuity', options.continuity ?? degrees.map((degree) => degree - 1));
  const bases = basesOf(shape).map((basis, axis) => {
    const owner = `${name}, direction ${axisNames[axis]}`;
    checkDegree(degrees[axis], basis.degree, owner);
    checkContinuity(continuities[axis], degrees[axis], 0, owner);
    const own = new Map(jointsOf(basis).map(({ at, continuity }) => [at, continuity]));
    const joints = subdivide(breaksOf(basis), elements[axis], owner)
      .slice(1, -1)
      .map((at) => ({ at, continuity: Math.min(continuities[axis], own.get(at) ?? Infinity) }));
    return openBasis(degrees[axis], interval(basis), joints);
  });
  return inBases(shape, bases);
}

/** Adds knots in one direction. A value that is listed twice is added twice. */
export function insertKnots(shape: Patch, values: number[], axis = 0): Patch {
  is.check(aPatch, shape, 'The first argument of insertKnots');
  is.check(is.vector(), values, 'The new knots');
  is.check(is.wholeNumber(0), axis, 'The direction of the new knots');
  const name = shape.name ?? 'The patch';
  const bases = basesOf(shape);
  if (!bases[axis]) throw new InputError(`${name} has no direction ${axis}.`);
  const owner = `${name}, direction ${axisNames[axis]}`;
  const [start, end] = interval(bases[axis]);
  const outside = values.findIndex((u) => !(u > start && u < end));
  if (outside >= 0)
    throw new InputError(`${owner}: the new knot ${values[outside]} is not between ${start} and ${end}.`);
  const breaks = breaksOf(bases[axis]);
  const knots = [...bases[axis].knots, ...values.map((u) => snap(breaks, u))].sort((a, b) => a - b);
  return inBases(shape, bases.with(axis, checkedBasis(bases[axis].degree, knots, 0, owner)));
}

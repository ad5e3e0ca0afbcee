// Evaluation as users call it. The library's own loops, such as projection, use evaluate.ts and skip these checks.
import * as is from '../../../transforms/schema.js';
import { aList } from '../schemas.js';
import * as unchecked from './evaluate.js';
import type { Limit } from './knots.js';
import { aPatch, type Patch } from './patch.js';

const aParameterList = aList('a list with one number for each direction');
const anOrder = is.wholeNumber(0);
const someLimits = is.optional(is.list(is.optional(is.choice('limit', ['left', 'right']))));

/** The position at the given parameters. */
export function pointAt(shape: Patch, u: number[]): number[] {
  is.check(aPatch, shape, 'The first argument of positionAt');
  is.check(aParameterList, u, 'The parameters');
  return unchecked.pointAt(shape, u);
}

/**
 * The point and its derivatives along the parameters up to `order`, by rising order: on a surface x, ∂ξ, ∂η, ∂ξξ, ∂ξη,
 * ∂ηη and so on. `limits` says for each direction which piece counts at a knot.
 */
export function derivativesAt(shape: Patch, u: number[], order: number, limits?: Limit[]): number[][] {
  is.check(aPatch, shape, 'The first argument of derivativesAt');
  is.check(aParameterList, u, 'The parameters');
  is.check(anOrder, order, 'The order of the derivatives');
  is.check(someLimits, limits, 'The limits');
  return unchecked.derivativesAt(shape, u, order, limits);
}

// Ties on dual numbers. To take a side, each input gets two more levels below those of any derivative, both along the
// side's direction. They give every value a slope and a curvature along it, which decide where values tie.
import { ABSOLUTE, directionEntry, INNER_STREAM, RELATIVE, type Side } from '../ties/direction.js';
import { add, Dual, partAt, primal, type Scalar, tagOf, withValue } from './number.js';
import { run, uncatchable } from './run.js';

/** What one run is told about ties, and what it finds. */
export interface Ties {
  met: boolean;
  /** How many conditions it has tested. */
  tests: number;
  trial?: Trial;
}

/** A run on one side. */
export interface Trial {
  side: Side;
  tags: [lower: number, upper: number];
  /** The most conditions that it may test. */
  budget: number;
  /** Whether a generic vector takes the place of the user's in a product. */
  generic: boolean;
  /** How many derivatives are in progress. */
  depth: number;
  /** What is one order below the outermost derivative. */
  value?: unknown;
}

const ONLY = [0];

/** `x` without the levels of derivatives. */
function alongSide(x: Scalar, { tags }: Trial): Scalar {
  while (tagOf(x) > tags[1]) x = (x as Dual).value;
  return x;
}

function slopeAndCurvature(x: Scalar, trial: Trial): [number, number] {
  const [lower, upper] = trial.tags;
  const slope = partAt(alongSide(x, trial), upper)?.slopes[0] ?? 0;
  return [primal(slope), primal(partAt(slope, lower)?.slopes[0] ?? 0)];
}

/** Entry k of a differentiated argument, moved towards the side. */
export function moved(x: Scalar, k: number, trial: Trial): Scalar {
  const { stream, outer, inner } = trial.side;
  const reach = ABSOLUTE + RELATIVE * Math.abs(slopeAndCurvature(x, trial)[0]);
  const slope = trial.depth
    ? inner * reach * directionEntry(INNER_STREAM + stream, k)
    : outer * directionEntry(stream, k);
  if (slope === 0) return x;
  const [lower, upper] = trial.tags;
  return add(x, new Dual(upper, new Dual(lower, 0, ONLY, [slope]), ONLY, [slope]));
}

/** The meaning of `lean`. */
export function leaningLike(x: Scalar): Scalar {
  const trial = run.ties?.trial;
  return trial ? withValue(alongSide(x, trial), 0) : 0;
}

/** For two equal values, the sign of a − b on the side that is taken. It is 0 if they stay equal, or none is taken. */
export function breakTie(a: Scalar, b: Scalar): number {
  const { ties } = run;
  if (!ties || a === b || (!tagOf(a) && !tagOf(b))) return 0;
  ties.met = true;
  if (!ties.trial) return 0;
  const [left, right] = [a, b].map((x) => slopeAndCurvature(x, ties.trial!));
  return Math.sign(left[0] === right[0] ? left[1] - right[1] : left[0] - right[0]) || 0;
}

/** Counts a condition, so that a side on which a loop never ends is given up. */
export function countTest(): void {
  const { ties } = run;
  if (!ties) return;
  ties.tests++;
  if (!ties.trial || ties.tests <= ties.trial.budget) return;
  const error = new Error('This side of a tie does not end.');
  uncatchable.add(error);
  throw error;
}

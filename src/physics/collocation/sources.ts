// The loads of a model that solves one abstract equation: sources, which add up to its right-hand side.
import * as is from '../../../transforms/schema.js';
import type { Point } from '../../assembly/terms.js';
import { aDatum, scaledScalar } from '../conditions.js';

const aSourceLoad = is.record('key of a load', {
  /** A part of the right-hand side, in all of the domain. */
  source: aDatum(is.number),
});
export type SourceLoad = is.Infer<typeof aSourceLoad>;

export const sourceLoads = is.optional(is.list(aSourceLoad));

/** The sum of the sources, at the load factor. */
export const sourceAt = (loads: readonly SourceLoad[], at: Point): number =>
  loads.reduce((sum, { source }) => sum + scaledScalar(source, at.x, at), 0);

// How a shell is described.
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import type { Point, ScalarAt, Term, VectorAt } from '../../assembly/terms.js';
import { contextOptions } from '../../solvers/context.js';
import { aSplineSpace } from '../../spaces/spline/schemas.js';
import type { SplineSpace } from '../../spaces/spline/types.js';
import { aDatum, aPoissonRatio, componentKeys, type Datum, placeKeys } from '../conditions.js';
import type { Section } from './energy.js';

const aScalar = aDatum(is.number);
const aVector = aDatum(is.vector());

/**
 * On a group of edges, or at a position. Without `x`, `y` or `z` it holds all three. Where two supports overlap, the
 * later one holds.
 */
const aSupport = is.record('key of a support', {
  ...placeKeys,
  ...componentKeys(aScalar),
  /** The angle by which the normal turns outwards about the edge. It is free without this. */
  rotation: is.optional(aScalar),
  /** The edges lie in a plane of symmetry that is normal to an axis. */
  symmetry: is.optional(is.boolean),
  /** Holds the rotation alone, by default at zero, and leaves the displacement free. */
  guided: is.optional(is.boolean),
  /** The earlier spelling lists the axes in `components`, and gives all three values in `displacement`. */
  components: is.optional(is.vector()),
  displacement: is.optional(aVector),
});
export type ShellSupport = is.Infer<typeof aSupport>;

/** On a group, at a position, or else on the whole surface. */
const aLoad = is.record('key of a load', {
  ...placeKeys,
  /** A dead load at a position. Without `at`, it is the earlier spelling of `traction`. */
  force: is.optional(aVector),
  /** A dead load per undeformed area, or per length on edges. */
  traction: is.optional(aVector),
  /** Against the normal ∂x/∂ξ × ∂x/∂η. It follows a nonlinear shell. */
  pressure: is.optional(aScalar),
  /** Per length, about an edge, in the sense of `rotation`. It follows a nonlinear shell. */
  moment: is.optional(aScalar),
});
export type ShellLoad = is.Infer<typeof aLoad>;

export const sectionShape = { thickness: is.positive, young: is.positive, poisson: aPoissonRatio };

export const shellOptions = is.record('option', {
  /** On surfaces in three dimensions. `smooth` promises that it is C¹ across its interfaces. */
  space: aSplineSpace as is.Schema<SplineSpace & { smooth?: boolean }>,
  ...sectionShape,
  supports: is.optional(is.list(aSupport)),
  loads: is.optional(is.list(aLoad)),
  /** Large displacements and rotations, with small strains. */
  nonlinear: is.optional(is.boolean),
  /** How edges are held in place; `strong` by default. Rotations are always held by Nitsche's method. */
  method: is.optional(is.choice('method', ['strong', 'nitsche'])),
  /** Penalties are γ² times the trace constants; 2 by default. */
  gamma: is.optional(is.number),
  /** The `classical` edge force is inconsistent on curved shells, and is there for comparison. */
  ersatz: is.optional(is.choice('ersatz force', ['consistent', 'classical'])),
  /** A manufactured displacement, of the position and the patch's parameters. It gives all loads and support values. */
  exact: is.optional(is.callback<(x: number[], parameters: number[]) => number[]>()),
  /** The degree to integrate exactly; 2p + 2 by default. */
  rule: is.optional(is.wholeNumber(0)),
  ...contextOptions.shape,
});

/** A thin shell with its section, supports and loads. */
export type ShellOptions = is.Infer<typeof shellOptions>;

export interface ShellParameters extends Section {
  /** For the transverse force, corner force, moment, and the bending and membrane parts of the tangential force. */
  penalties: number[];
}

export type ShellFields = { u: { components: number } };
/** `h` is the cell's diameter, and `xi` the patch's parameters. */
export type ShellAt = { u: VectorAt; h: ScalarAt; xi: VectorAt };
export type At = Point<ShellParameters>;
export type ShellTerm = Term<ShellFields & { h: object; xi: { components: number } }, ShellParameters>;

export const scalarAt = (datum: Datum<number>, { x, load }: Pick<At, 'x' | 'load'>): number =>
  load * (typeof datum === 'function' ? datum(x) : datum);

export function vectorAt(datum: Datum<readonly number[]>, { x, load }: Pick<At, 'x' | 'load'>): number[] {
  const value = typeof datum === 'function' ? datum(x) : datum;
  if (value.length !== 3) throw new InputError('A force or displacement of a shell needs three components.');
  return value.map((component) => load * component);
}

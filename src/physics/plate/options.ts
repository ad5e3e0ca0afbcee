// How a plate or a Bernoulli beam is described. Its deflection is along z, and its normal is +z.
import * as is from '../../../transforms/schema.js';
import { aSplineSpace } from '../../spaces/spline/schemas.js';
import { aDatum, aPoissonRatio, placeKeys } from '../conditions.js';
import type { Edge } from './edges.js';

const aScalar = aDatum(is.number);

/** With its place alone, it is a clamp. Where two supports overlap, the later one holds. */
const aSupport = is.record('key of a support', {
  ...placeKeys,
  /** The deflection. */
  z: is.optional(aScalar),
  /** The angle by which the normal turns outwards about the edge, which is minus the outward slope. */
  rotation: is.optional(aScalar),
  /** Holds the rotation at zero, and leaves the deflection free. */
  symmetry: is.optional(is.boolean),
});
export type PlateSupport = is.Infer<typeof aSupport>;

/** On sides, at a corner or end, or else everywhere. */
const aLoad = is.record('key of a load', {
  ...placeKeys,
  /** Along z: per area of a plate, and per length of its edges or of a beam. */
  traction: is.optional(aScalar),
  /** The same against z, on the whole plate or beam. */
  pressure: is.optional(aScalar),
  /** Along z, at a corner of a plate or an end of a beam. */
  force: is.optional(aScalar),
  /** In the sense of `rotation`, per length of an edge or at an end. */
  moment: is.optional(aScalar),
});
export type PlateLoad = is.Infer<typeof aLoad>;

const someEdges = <Sides extends string>(): is.Optional<Edge | Record<Sides, Edge>> =>
  is.optional(is.either(is.text, is.dictionary(is.optional(is.anything()))) as is.Schema<Edge | Record<Sides, Edge>>);

const common = {
  space: aSplineSpace,
  /** D = E t³ / (12 (1 − ν²)), or a beam's EI. */
  stiffness: is.positive,
  /** A side that none of them holds is free. */
  supports: is.optional(is.list(aSupport)),
  loads: is.optional(is.list(aLoad)),
  /** The earlier spelling of a traction on the whole plate or beam. */
  load: is.optional(aScalar),
};

export const plateOptions = is.record('option', {
  ...common,
  poisson: aPoissonRatio,
  /** The earlier spelling of the sides' supports and loads: one for all, or one for each by its name. */
  edges: someEdges<'left' | 'right' | 'bottom' | 'top'>(),
  /** The earlier spelling of a force at every corner that no edge holds. */
  cornerForce: is.optional(aScalar),
});
export type PlateOptions = is.Infer<typeof plateOptions>;

export const beamOptions = is.record('option', {
  ...common,
  /** The earlier spelling of the ends' supports and loads: one for both, or one for each by its name. */
  ends: someEdges<'left' | 'right'>(),
});
export type BeamOptions = is.Infer<typeof beamOptions>;

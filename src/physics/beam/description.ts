// How a structure of beams is described, and what its terms read.
import { aLaw } from '../../../laws/law.js';
import type { Values } from '../../../laws/parameters.js';
import * as is from '../../../transforms/schema.js';
import type { Field, Point, Term, VectorAt } from '../../assembly/terms.js';
import { aMesh } from '../../geometry/mesh.js';
import { aGeometry } from '../../geometry/spline/multipatch.js';
import { contextOptions } from '../../solvers/context.js';
import { aDatum, componentKeys, placeKeys } from '../conditions.js';

/** Ends of members: those at a position, those whose position passes a test, or those in a named group. */
export type Joints = readonly number[] | ((x: number[]) => boolean) | string;
export const someJoints: is.Schema<Joints> = is.either(is.vector(), is.callback<(x: number[]) => boolean>(), is.text);

export const freedoms = ['x', 'y', 'z', 'rx', 'ry', 'rz'] as const;
export const methods = ['mixed', 'enhanced', 'primal'] as const;

const aComponent = aDatum(is.number);

/** With its place alone, it holds all six freedoms. */
const aSupport = is.record('key of a support', {
  on: placeKeys.on,
  at: is.optional(someJoints),
  ...componentKeys(aComponent),
  /** The components of a rotation vector, of any length. Unless all three are given, they must be zero. */
  rx: is.optional(aComponent),
  ry: is.optional(aComponent),
  rz: is.optional(aComponent),
  /** The earlier spelling lists the freedoms in `fix`, and gives their values in `displacement` and `rotation`. */
  fix: is.optional(is.list(is.choice('freedom', freedoms))),
  displacement: is.optional(is.vector()),
  rotation: is.optional(is.vector()),
});
export type BeamSupport = is.Infer<typeof aSupport>;

const someMembers = is.either(is.text, is.vector());

/** A dead load on joints, or along members. */
const aLoad = is.record('key of a load', {
  /** A group, whose joints share a force or moment equally. For a traction, also the numbers of members. */
  on: is.optional(someMembers),
  /** Joints, each of which takes the whole force and moment. */
  at: is.optional(someJoints),
  force: is.optional({
    ...is.vector(),
    hint: (value) => (typeof value === 'function' ? 'A force per length that varies is a "traction".' : undefined),
  }),
  moment: is.optional(is.vector()),
  /** A force per undeformed length. It acts on all members by default. */
  traction: is.optional(aDatum(is.vector())),
  /** Makes the force and moment ones per length, along `'all'` members, a group or those of these numbers. */
  along: is.optional(someMembers),
  /** The earlier spelling of `moment`. */
  couple: is.optional(is.vector()),
});
export type BeamLoad = is.Infer<typeof aLoad>;

/** A parameter of the section as a spline on each member. */
const aVariation = is.record('key of a variation', {
  /** 0 by default: one value for each member. */
  degree: is.optional(is.wholeNumber(0)),
  elements: is.optional(is.wholeNumber(1)),
  /** The section's own value by default. */
  value: is.optional(is.callback<{ value(x: number[], member: number): number }['value']>()),
});
export type Variation = is.Infer<typeof aVariation>;

export const beamStructure = is.record('key of a structure', {
  /** Curves, or a mesh of lines. They are joined rigidly where their ends meet. */
  members: is.either(aMesh, aGeometry),
  section: aLaw,
  varying: is.optional(is.dictionary(aVariation)),
  /** Axis 2 of the section at the start of a member. By default it is horizontal, and y on a vertical member. */
  axis2: is.optional(is.either(is.vector(), is.callback<(member: number) => readonly number[]>())),
  supports: is.list(aSupport),
  loads: is.optional(is.list(aLoad)),
  /** Joints that lie one of these vectors apart turn together. */
  periodicRotations: is.optional(is.list(is.vector(3))),
  method: is.optional(is.choice('method', methods)),
  /** 6 by default. */
  degree: is.optional(is.wholeNumber(1)),
  /** For each member; 12 by default. */
  elements: is.optional(is.either(is.wholeNumber(1), is.callback<(member: number) => number>())),
  /** Keeps the solution as smooth at the knots of a member as elsewhere. */
  smoothAtKnots: is.optional(is.boolean),
  /** Ends that are closer than this are joined. By default it is 10⁻⁷ of the structure's size. */
  tolerance: is.optional(is.positive),
  ...contextOptions.shape,
});

/** Members with their sections, supports and loads. */
export type BeamStructure = is.Infer<typeof beamStructure>;

/** A load's `force` is also its traction, and its `couple` is its moment. What is given as a function is zero here. */
export interface BeamParameters {
  section: Values;
  loads: { force: number[]; couple: number[] }[];
  supports: { displacement: number[]; rotation: number[] }[];
}

export type BeamFields = Record<string, Field & { components: number }>;
export type BeamTerm<S = unknown> = Term<BeamFields, BeamParameters, S>;
export type BeamPoint<S = unknown> = Point<BeamParameters, S>;
export type BeamFieldsAt = Record<string, VectorAt>;

/** A cross-section in a deformed state. */
export type SectionState = {
  position: number[];
  displacement: number[];
  /** The quaternion that turns the unloaded section into this one. */
  rotation: number[];
  /** In the section's own axes, as its law takes them. */
  strain: number[];
  curvature: number[];
  /** In the same axes. Add it to `curvature` for that of the deformed shape. */
  initialCurvature: number[];
  /** In space: what the rest of the member applies to the part before this section. */
  force: number[];
  moment: number[];
};

const threeNumbers = { ...is.vector(3), expected: 'three finite numbers' };

/** A copy of a vector in space. `what` names it, should it have another length. */
export function spaceVector(given: readonly number[], what: string): number[] {
  is.check(threeNumbers, given, what);
  return [...given];
}

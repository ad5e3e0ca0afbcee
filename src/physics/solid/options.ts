// How a solid is described.
import { aLaw } from '../../../laws/law.js';
import type { Values } from '../../../laws/parameters.js';
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import type { Field, FieldsAt, Instant, Point, Term } from '../../assembly/terms.js';
import { aMesh, type Mesh } from '../../geometry/mesh.js';
import { warningOptions } from '../../solvers/context.js';
import { aSpace, type Space } from '../../spaces/space.js';
import { aSplineDomain } from '../../spaces/spline/schemas.js';
import { aTimedDatum, componentKeys, placeKeys } from '../conditions.js';

export const kinematicsNames = ['3d', 'plane-strain', 'plane-stress', 'axisymmetric'] as const;
/** In axisymmetry x is the radius and y the axis. */
export type SolidKinematics = (typeof kinematicsNames)[number];

/** These are methods so that a function may declare narrower arguments, such as a position of three numbers. */
interface Functions {
  displacement(x: number[], at: Instant<SolidParameters>): number[];
  traction(x: number[], normal: number[], at: Instant<SolidParameters>): number[];
  distance(x: number[]): number;
}

const aScalar = aTimedDatum<number, SolidParameters>(is.number);

/** With its place alone, it is a clamp. A position in `at` must be that of a node. */
const aSupport = is.record('key of a support', {
  ...placeKeys,
  ...componentKeys(aScalar),
  /** The group lies in a plane normal to an axis, and stays in it. */
  symmetry: is.optional(is.boolean),
  /** The earlier spelling of all components. Unlike `x`, `y` and `z`, it is not multiplied by the load factor. */
  displacement: is.optional(is.callback<Functions['displacement']>()),
});
export type SolidSupport = is.Infer<typeof aSupport>;

/** Each value is multiplied by the load factor. Only a force can act `at` a node. */
const aLoad = is.record('key of a load', {
  ...placeKeys,
  /** Per undeformed area, in a fixed direction. */
  traction: is.optional(is.either(is.vector(), is.callback<Functions['traction']>())),
  /** Per undeformed volume. It acts on all cells by default. */
  bodyForce: is.optional(aTimedDatum<readonly number[], SolidParameters>(is.vector())),
  /** A total, which the group's nodes share equally. */
  force: is.optional(is.vector()),
  /** Per deformed area, against the deformed normal. */
  pressure: is.optional(aScalar),
});
export type SolidLoad = is.Infer<typeof aLoad>;

/** A rigid obstacle without friction. */
const aContact = is.record('key of a contact', {
  /** The facets that may touch it. */
  on: is.text,
  /** The signed distance from its surface, negative inside it. */
  distance: is.callback<Functions['distance']>(),
  /** How far it has moved at load 1. */
  travel: is.optional(is.vector()),
  /** The pressure that would push a facet in by the size of its cell. By default 100 times the shear modulus. */
  stiffness: is.optional(is.positive),
});
export type SolidContact = is.Infer<typeof aContact>;

const aMeshOrDomain = {
  ...is.either(aMesh, aSplineDomain),
  hint: (value: unknown) =>
    aSpace.accepts(value) ? 'A space goes in "space".' : (aMesh.hint?.(value) ?? aSplineDomain.hint?.(value)),
};

export const solidOptions = is.record('option of a solid', {
  mesh: is.optional(aMeshOrDomain),
  /** By default the mesh's own. */
  degree: is.optional(is.wholeNumber(1)),
  /** The space of the displacement, in place of `mesh` and `degree`. */
  space: is.optional(aSpace),
  /** The law of the cells that are in no group of `laws`. */
  law: is.optional(aLaw),
  laws: is.optional(is.dictionary(aLaw)),
  /** By default 3d or plane-strain, as the mesh has three dimensions or two. */
  kinematics: is.optional(is.choice('kinematics', kinematicsNames)),
  /** The displacement-pressure form. With `space`, give the space of the pressure. */
  mixed: is.optional(is.either(is.boolean, aSpace)),
  supports: is.optional(is.list(aSupport)),
  loads: is.optional(is.list(aLoad)),
  contact: is.optional(is.list(aContact)),
  ...warningOptions.shape,
});

/** A body with its laws, supports and loads. */
export type SolidOptions = is.Infer<typeof solidOptions>;

/**
 * The numbers of the options, in their order; a value that is given as a function has none. `materials` has those of
 * `laws`, and then those of `law`.
 */
export interface SolidParameters {
  materials: Values[];
  supports: { x?: number; y?: number; z?: number }[];
  loads: { traction?: number[]; bodyForce?: number[]; force?: number[]; pressure?: number }[];
  contact: { travel: number[]; stiffness: number }[];
}

/** Only the mixed form has `pressure` and `dilatation`. */
export type SolidFields = { u: Field & { components: number }; pressure: Field; dilatation: Field };
export type SolidTerm = Term<SolidFields, SolidParameters, Values>;
export type AtPoint<R> = (fields: FieldsAt<SolidFields>, at: Point<SolidParameters, Values>) => R;

/** What the terms of a solid are built on. */
export interface Body {
  space: Space;
  /** The mesh at the degree of the space, unless that is a spline's. */
  mesh?: Mesh;
  kinematics: SolidKinematics;
}

/** A vector of the body's dimension. In a plane, a third number may be given if it is zero. */
export function inBodyDimension({ space }: Body, what: string, given: readonly number[]): number[] {
  const { dimension } = space.domain;
  if (given.length === dimension || (given.length === 3 && given[2] === 0))
    return Array.from(given).slice(0, dimension);
  const needed = dimension === 2 ? '2 numbers in a plane, or 3 with the last zero' : '3 numbers';
  throw new InputError(`${what} must be ${needed}, not ${given}.`);
}

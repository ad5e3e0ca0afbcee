// How a solid is described.
import type { Values } from '../../../laws/parameters.js';
import type { Law } from '../../../laws/index.js';
import { InputError } from '../../../transforms/errors.js';
import type { Field, FieldsAt, Instant, Point, Term } from '../../assembly/terms.js';
import type { Mesh } from '../../geometry/mesh.js';
import type { Space } from '../../spaces/space.js';
import type { SplineDomain } from '../../spaces/spline/index.js';

export const kinematicsNames = ['3d', 'plane-strain', 'plane-stress', 'axisymmetric'] as const;
/** In axisymmetry x is the radius and y the axis. */
export type SolidKinematics = (typeof kinematicsNames)[number];

/** With `on` alone, the group is clamped. */
export interface SolidSupport {
  on: string;
  /** Displacements at load 1. The components that are left out stay free. */
  x?: number;
  y?: number;
  z?: number;
  /** The group lies in a plane normal to an axis, and stays in it. */
  symmetry?: boolean;
  /** All components, taken as they are: multiply by `at.load` yourself. */
  displacement?(x: number[], at: Instant<SolidParameters>): number[];
}

/** Each is multiplied by the load factor. */
export interface SolidLoad {
  /** A body force acts on all cells by default. */
  on?: string;
  /** Per undeformed area, in a fixed direction. */
  traction?: readonly number[] | ((x: number[], normal: number[]) => number[]);
  /** Per undeformed volume. */
  bodyForce?: readonly number[] | ((x: number[]) => number[]);
  /** A total, which the group's nodes share equally. */
  force?: readonly number[];
  /** Per deformed area, against the deformed normal. */
  pressure?: number;
}

/** A rigid obstacle without friction. */
export interface SolidContact {
  /** The facets that may touch it. */
  on: string;
  /** The signed distance from its surface, negative inside it. */
  distance(x: number[]): number;
  /** How far it has moved at load 1. */
  travel?: readonly number[];
  /** The pressure that would push a facet in by the size of its cell. By default 100 times the shear modulus. */
  stiffness?: number;
}

/** A body with its laws, supports and loads. */
export interface SolidOptions {
  mesh?: Mesh | SplineDomain;
  /** By default the mesh's own. */
  degree?: number;
  /** The space of the displacement, in place of `mesh` and `degree`. */
  space?: Space;
  /** The law of the cells that are in no group of `laws`. */
  law?: Law;
  laws?: Record<string, Law>;
  /** By default 3d or plane-strain, as the mesh has three dimensions or two. */
  kinematics?: SolidKinematics;
  /** The displacement-pressure form. With `space`, give the space of the pressure. */
  mixed?: boolean | Space;
  supports?: readonly SolidSupport[];
  loads?: readonly SolidLoad[];
  contact?: readonly SolidContact[];
}

/** The numbers of the options, in their order. `materials` has those of `laws`, and then those of `law`. */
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
export function vectorIn({ space }: Body, what: string, given: readonly number[]): number[] {
  const { dimension } = space.domain;
  const fits = given.length === dimension || (given.length === 3 && given[2] === 0);
  if (fits && given.every(Number.isFinite)) return given.slice(0, dimension);
  const needed = dimension === 2 ? '2 numbers in a plane, or 3 with the last zero' : '3 numbers';
  throw new InputError(`${what} must be ${needed}, not ${given}.`);
}

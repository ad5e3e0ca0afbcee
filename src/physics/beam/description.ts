// How a structure of beams is described, and what its terms read.
import type { Law } from '../../../laws/law.js';
import type { Values } from '../../../laws/parameters.js';
import { InputError, unknownName } from '../../../transforms/errors.js';
import type { Field, Point, Term, VectorAt } from '../../assembly/terms.js';
import type { Mesh } from '../../geometry/mesh.js';
import type { SplineGeometry } from '../../geometry/spline/index.js';

/** Ends of members: those at a position, those whose position passes a test, or those in a named group. */
export type Joints = readonly number[] | ((x: number[]) => boolean) | string;

export const freedoms = ['x', 'y', 'z', 'rx', 'ry', 'rz'] as const;
export const methods = ['mixed', 'enhanced', 'primal'] as const;

export interface BeamSupport {
  at: Joints;
  /** All six by default. */
  fix?: readonly (typeof freedoms)[number][];
  displacement?: readonly number[];
  /** A rotation vector, of any length. */
  rotation?: readonly number[];
}

/** A dead load on each of some joints, or per unit length along members. */
export interface BeamLoad {
  at?: Joints;
  /** `'all'`, the name of a group, or the numbers of members. */
  along?: string | readonly number[];
  force?: readonly number[];
  couple?: readonly number[];
}

/** A parameter of the section as a spline on each member. */
export interface Variation {
  /** 0 by default: one value for each member. */
  degree?: number;
  elements?: number;
  /** The section's own value by default. */
  value?(x: number[], member: number): number;
}

/** Members with their sections, supports and loads. */
export interface BeamStructure {
  /** Curves, or a mesh of lines. They are joined rigidly where their ends meet. */
  members: SplineGeometry | Mesh;
  section: Law;
  varying?: Record<string, Variation>;
  /** Axis 2 of the section at the start of a member. By default it is horizontal, and y on a vertical member. */
  axis2?: readonly number[] | ((member: number) => readonly number[]);
  supports: readonly BeamSupport[];
  loads?: readonly BeamLoad[];
  /** Joints that lie one of these vectors apart turn together. */
  periodicRotations?: readonly (readonly number[])[];
  method?: (typeof methods)[number];
  /** 6 by default. */
  degree?: number;
  /** For each member; 12 by default. */
  elements?: number | ((member: number) => number);
  /** Keeps the solution as smooth at the knots of a member as elsewhere. */
  smoothAtKnots?: boolean;
}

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

const keys = {
  structure: [
    ...['members', 'section', 'varying', 'axis2', 'supports', 'loads', 'periodicRotations'],
    ...['method', 'degree', 'elements', 'smoothAtKnots'],
  ],
  support: ['at', 'fix', 'displacement', 'rotation'],
  load: ['at', 'along', 'force', 'couple'],
  variation: ['degree', 'elements', 'value'],
};

export function checkDescription(structure: BeamStructure): void {
  const { supports = [], loads = [], varying = {}, method = 'mixed' } = structure;
  const records = { structure: [structure], support: supports, load: loads, variation: Object.values(varying) };
  for (const kind of Object.keys(keys) as (keyof typeof keys)[])
    for (const key of records[kind].flatMap(Object.keys))
      if (!keys[kind].includes(key)) throw unknownName(`key of a ${kind}`, key, keys[kind]);
  if (!methods.includes(method)) throw unknownName('method', method, [...methods]);
  for (const name of supports.flatMap(({ fix = [] }) => fix))
    if (!freedoms.includes(name)) throw unknownName('freedom', name, [...freedoms]);
}

/** Zero if it is left out. */
export function vectorOf(given: readonly number[] = [0, 0, 0], what: string): number[] {
  if (given.length !== 3 || !given.every(Number.isFinite))
    throw new InputError(`${what} must be three finite numbers, not ${JSON.stringify(given)}.`);
  return [...given];
}

// How a shell is described, and what is refused.
import { InputError, requireKeys } from '../../../transforms/errors.js';
import type { Point, ScalarAt, Term, VectorAt } from '../../assembly/terms.js';
import { sideLabel, sideLayer } from '../../geometry/spline/sides.js';
import { netSize } from '../../geometry/spline/patch.js';
import { requireSmoothness } from '../../spaces/spline/splines.js';
import type { SplineSpace } from '../../spaces/spline/types.js';
import type { Section } from './energy.js';

/** A value, or a function of the undeformed position. Both are multiplied by the load factor. */
export type Datum<T> = T | ((x: number[]) => T);

/** On a group of edges, or at a position. Where two overlap, the later one holds. */
export interface ShellSupport {
  on?: string;
  at?: readonly number[];
  /** Of the displacement; all three by default. */
  components?: readonly number[];
  /** Three components, zero by default. */
  displacement?: Datum<readonly number[]>;
  /** The angle by which the normal turns outwards about the edge. It is free without this. */
  rotation?: Datum<number>;
}

/** On a group, at a position, or else on the whole surface. */
export interface ShellLoad {
  on?: string;
  at?: readonly number[];
  /** A dead load, per undeformed area or length. */
  force?: Datum<readonly number[]>;
  /** Against the normal ∂x/∂ξ × ∂x/∂η. It follows a nonlinear shell. */
  pressure?: Datum<number>;
  /** Per length, about an edge, in the sense of `rotation`. It follows a nonlinear shell. */
  moment?: Datum<number>;
}

/** A thin shell with its section, supports and loads. */
export interface ShellOptions extends Section {
  /** On surfaces in three dimensions. `smooth` promises that it is C¹ across its interfaces. */
  space: SplineSpace & { smooth?: boolean };
  supports?: readonly ShellSupport[];
  loads?: readonly ShellLoad[];
  /** Large displacements and rotations, with small strains. */
  nonlinear?: boolean;
  /** How edges are held in place; `strong` by default. Rotations are always held by Nitsche's method. */
  method?: 'strong' | 'nitsche';
  /** Penalties are γ² times the trace constants; 2 by default. */
  gamma?: number;
  /** The `classical` edge force is inconsistent on curved shells, and is there for comparison. */
  ersatz?: 'consistent' | 'classical';
  /** A manufactured displacement, of the position and the patch's parameters. It gives all loads and support values. */
  exact?: (x: number[], parameters: number[]) => number[];
  /** The degree to integrate exactly; 2p + 2 by default. */
  rule?: number;
}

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

export function checkSection(section: Section): void {
  for (const name of ['thickness', 'young'] as const)
    if (!(section[name] > 0 && section[name] < Infinity))
      throw new InputError(`A shell's "${name}" must be positive and finite, not ${section[name]}.`);
  if (!(section.poisson > -1 && section.poisson <= 0.5))
    throw new InputError(`Poisson's ratio must be above −1 and at most ½, not ${section.poisson}.`);
}

function checkSpace(space: SplineSpace): void {
  if (!space?.patches) throw new InputError('A shell needs a spline space, from splines or scaledBoundary.');
  const { cellDimension, dimension, topology, patches } = space.domain;
  if (cellDimension !== 2 || dimension !== 3)
    throw new InputError(
      'A shell needs surfaces in three dimensions. Lift a plane one with "dimension: 3" in splineDomain, or "surface" in scaledBoundary.',
    );
  requireSmoothness(space, { degree: 2, continuity: 0 }, 'A shell');
  const [defect] = topology.defects;
  if (defect) throw new InputError(`A shell's patches must meet in whole sides, but ${defect.message}.`);
  const nets = space.patches.map(({ bases }, k) =>
    netSize({ ...patches[k], degrees: bases.map(({ degree }) => degree), knots: bases.map(({ knots }) => knots) }),
  );
  for (const { sides } of topology.interfaces) {
    const [a, b] = sides.map(({ patch, side }) =>
      sideLayer(nets[patch], side).map((i) => space.patches[patch].nodes[i]),
    );
    const periodic = space.patches[sides[0].patch].bases[sides[0].side >> 1].period;
    if (!periodic && !a.every((node) => b.includes(node)))
      throw new InputError(
        `A shell needs a glued space, but this one is open between ${sides.map((side) => sideLabel(patches, side)).join(' and ')}.`,
      );
  }
}

function checkData(owner: string, item: ShellSupport & ShellLoad): void {
  if (item.on !== undefined && item.at) throw new InputError(`${owner} takes "on" or "at", not both.`);
  for (const name of ['at', 'displacement', 'force'] as const) {
    const value = item[name];
    if (value === undefined || (typeof value === 'function' && name !== 'at')) continue;
    if (!Array.isArray(value) || value.length !== 3 || !value.every(Number.isFinite))
      throw new InputError(`${owner}: "${name}" needs three finite numbers, not (${value}).`);
  }
  for (const name of ['rotation', 'pressure', 'moment'] as const) {
    const value = item[name];
    if (value === undefined) continue;
    if (typeof value !== 'function' && !Number.isFinite(value))
      throw new InputError(`${owner}: "${name}" must be a finite number or a function, not ${value}.`);
    if (item.at) throw new InputError(`${owner}: a ${name} cannot act at a point.`);
  }
}

function checkSupport(support: ShellSupport, owner: string, manufactured: boolean): void {
  requireKeys('key of a support', support, ['on', 'at', 'components', 'displacement', 'rotation']);
  checkData(owner, support);
  const { on, at, components = [0, 1, 2], displacement, rotation } = support;
  if (on === undefined && !at) throw new InputError(`${owner} needs a group in "on", or a position in "at".`);
  if (!Array.isArray(components) || components.some((c, k) => ![0, 1, 2].includes(c) || components.indexOf(c) < k))
    throw new InputError(`${owner}: "components" must list some of 0, 1 and 2, not ${components}.`);
  if (!components.length && rotation === undefined) throw new InputError(`${owner} holds nothing.`);
  if (manufactured && (displacement || rotation))
    throw new InputError(
      `${owner} takes its values from "exact". Give no displacement, and a rotation of 0 to hold it.`,
    );
}

const sectionKeys = ['space', 'thickness', 'young', 'poisson'];
const otherKeys = ['supports', 'loads', 'nonlinear', 'method', 'gamma', 'ersatz', 'exact', 'rule'];

export function checkOptions(options: ShellOptions): void {
  requireKeys('option', options, [...sectionKeys, ...otherKeys]);
  const { space, supports = [], loads = [], method = 'strong', ersatz = 'consistent', gamma = 2, exact } = options;
  checkSpace(space);
  checkSection(options);
  requireKeys('method', { [method]: 0 }, ['strong', 'nitsche']);
  requireKeys('ersatz force', { [ersatz]: 0 }, ['consistent', 'classical']);
  if (!(gamma > 1 && gamma < Infinity)) throw new InputError(`Stability needs a gamma above 1, not ${gamma}.`);
  if (options.rule !== undefined && !(Number.isInteger(options.rule) && options.rule >= 2 * space.degree - 2))
    throw new InputError(`The rule must be a whole number from ${2 * space.degree - 2} up, not ${options.rule}.`);
  if (method === 'nitsche' && options.nonlinear)
    throw new InputError("A nonlinear shell's edges are held in place strongly. Leave out the method.");
  if (method !== 'nitsche' && (exact || ersatz !== 'consistent'))
    throw new InputError(`"${exact ? 'exact' : 'ersatz'}" needs method: 'nitsche'.`);
  if (exact && loads.length) throw new InputError('A shell takes its loads from "loads" or from "exact", not both.');
  supports.forEach((support, k) => checkSupport(support, `Support ${k}`, !!exact));
  loads.forEach((load, k) => {
    requireKeys('key of a load', load, ['on', 'at', 'force', 'pressure', 'moment']);
    checkData(`Load ${k}`, load);
    const { on, force, pressure, moment } = load;
    if ([force, pressure, moment].every((value) => value === undefined))
      throw new InputError(`Load ${k} needs a force, a pressure or a moment.`);
    const onEdges = space.domain.parts(on)[0].side !== undefined;
    if (moment !== undefined && !onEdges) throw new InputError(`Load ${k}: a moment needs a group of edges.`);
    if (pressure !== undefined && onEdges) throw new InputError(`Load ${k}: a pressure cannot act on an edge.`);
  });
}

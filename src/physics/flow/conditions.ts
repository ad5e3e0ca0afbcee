// The supports and loads of a flow, brought to one form together with their earlier spellings.
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { add } from '../../../transforms/math/tensor.js';
import { positionsOf } from '../../assembly/fitting.js';
import { bounds, distance } from '../../geometry/points.js';
import type { Space } from '../../spaces/space.js';
import { aTimedDatum, axes, type Axis, datumAt, givenKeys, type TimedDatum } from '../conditions.js';
import type {
  FlowBoundary,
  FlowLoad,
  FlowOptions,
  FlowParameters,
  FlowSupport,
  ScalarDatum,
  ThermalBoundary,
  VectorDatum,
} from './options.js';

/** In each list, the entries in the earlier spellings come first. */
export interface Conditions {
  boundaries: FlowBoundary[];
  pressures: { on: string; pressure: ScalarDatum }[];
  thermalBoundaries: ThermalBoundary[];
  /** The sums of all that act in the volume. */
  bodyForce?: VectorDatum;
  source?: ScalarDatum;
}

/** Refuses a constant vector of the wrong length. */
export function checkLength(name: string, datum: VectorDatum | undefined, dimension: number): void {
  is.check(is.optional(aTimedDatum(is.vector(dimension))), datum, name);
}

/** The axis at right angles to the plane in which a group lies. */
function normalAxis(space: Space, on: string): number {
  const { low, high } = bounds(positionsOf(space, on));
  const flat = [...low.keys()].filter((axis) => high[axis] - low[axis] <= 1e-6 * distance(low, high));
  if (flat.length !== 1)
    throw new InputError(`"${on}" is no plane of symmetry: it must lie in one plane at right angles to an axis.`);
  return flat[0];
}

type Components<P> = { on: string } & Partial<Record<Axis, TimedDatum<number, P>>>;

/** The axes along which a support gives the velocity. */
export function heldComponents<P>(support: Components<P>, dimension: number): number[] {
  if (dimension === 2 && support.z !== undefined)
    throw new InputError(`The support on "${support.on}" has "z", but the flow is plane.`);
  return givenKeys(support, axes).map((axis) => axes.indexOf(axis));
}

/** The vector of a support's components, with zero for those that are free. A support at rest has none. */
export function velocityOf<P>(support: Components<P>, dimension: number): TimedDatum<readonly number[], P> | undefined {
  const components = axes.slice(0, dimension).map((axis) => support[axis] ?? 0);
  if (components.every((component) => component === 0)) return undefined;
  if (components.every((component) => typeof component === 'number')) return components;
  return (x, at) => components.map((component) => datumAt(component, x, at));
}

/** What a support holds of the velocity and the polymer. One that gives only a temperature holds neither. */
function boundariesOf(support: FlowSupport, space: Space): FlowBoundary[] {
  const { on, symmetry, temperature, conformation } = support;
  const { dimension } = space.domain;
  const held = heldComponents(support, dimension);
  if (symmetry && (held.length || conformation))
    throw new InputError(`"${on}" is a plane of symmetry, and so takes no velocity and no conformation.`);
  if (symmetry) return [{ on, symmetry: normalAxis(space, on) }];
  if (held.length || conformation)
    return [{ on, velocity: velocityOf(support, dimension), components: held, conformation }];
  return temperature === undefined ? [{ on }] : [];
}

export function checkLoad(load: FlowLoad, k: number, dimension: number): void {
  const [onFacets] = givenKeys(load, ['traction', 'pressure', 'flux']);
  const [inVolume] = givenKeys(load, ['bodyForce', 'source']);
  if (!onFacets && !inVolume) throw new InputError(`Load ${k} needs a traction, a pressure or another value.`);
  if (onFacets && load.on === undefined) throw new InputError(`The ${onFacets} of load ${k} needs a group, in "on".`);
  if (inVolume && load.on !== undefined)
    throw new InputError(
      `The ${inVolume} of load ${k} acts in all of the fluid, and takes no "on". Give it as a function of position.`,
    );
  checkLength(`The traction of load ${k}`, load.traction, dimension);
  checkLength(`The bodyForce of load ${k}`, load.bodyForce, dimension);
}

/** The sum of those vectors that are given, or undefined if none is. */
export function sumOfVectors<P>(
  data: (TimedDatum<readonly number[], P> | undefined)[],
): TimedDatum<readonly number[], P> | undefined {
  const given = data.filter((datum) => datum !== undefined);
  if (given.length < 2) return given[0];
  return (x, at) => given.map((datum) => [...datumAt(datum, x, at)]).reduce((sum, vector) => add(sum, vector));
}

function sumOfScalars(data: (ScalarDatum | undefined)[]): ScalarDatum | undefined {
  const given = data.filter((datum) => datum !== undefined);
  if (given.length < 2) return given[0];
  return (x, at) => given.reduce((sum: number, datum) => sum + datumAt(datum, x, at), 0);
}

/** A temperature goes from the flow's own to the given one as the load rises. No law could bear one that started at 0 K. */
function reachedWithLoad(temperature: TimedDatum<number, FlowParameters>): ScalarDatum {
  return (x, at) => (1 - at.load) * at.parameters.temperature + at.load * datumAt(temperature, x, at);
}

export function conditionsOf(options: FlowOptions): Conditions {
  const { velocity: space, supports = [], loads = [], boundaries = [], heat } = options;
  const conditions: Conditions = {
    boundaries: [...boundaries],
    pressures: [],
    thermalBoundaries: [...(heat?.boundaries ?? [])],
    bodyForce: sumOfVectors([options.force, ...loads.map(({ bodyForce }) => bodyForce)]),
    source: sumOfScalars([heat?.source, ...loads.map(({ source }) => source)]),
  };
  for (const support of supports) {
    const { on, temperature } = support;
    conditions.boundaries.push(...boundariesOf(support, space));
    if (temperature !== undefined) conditions.thermalBoundaries.push({ on, temperature: reachedWithLoad(temperature) });
  }
  for (const [k, load] of loads.entries()) {
    checkLoad(load, k, space.domain.dimension);
    const { on, traction, pressure, flux } = load;
    if (on === undefined) continue;
    if (traction !== undefined) conditions.boundaries.push({ on, traction });
    if (pressure !== undefined) conditions.pressures.push({ on, pressure });
    if (flux !== undefined) conditions.thermalBoundaries.push({ on, flux });
  }
  return conditions;
}

// From the supports and loads of a plate or beam to the conditions of its sides, and to the rows that each load enters.
import { InputError } from '../../../transforms/errors.js';
import { norm, subtract } from '../../../transforms/math/tensor.js';
import { formatPoint } from '../../geometry/points.js';
import { pointAt } from '../../geometry/spline/evaluate.js';
import { sideNames } from '../../geometry/spline/sides.js';
import type { Row } from '../../spaces/spline/collocation.js';
import type { SplineSpace } from '../../spaces/spline/types.js';
import { type Datum, givenKeys, refuseBoth } from '../conditions.js';
import type { Conditions } from './edges.js';
import type { PlateLoad, PlateSupport } from './options.js';
import { bendingRows, forceRows, freeCorners, interiorRows } from './rows.js';

const negated = (datum: Datum<number>): Datum<number> => (typeof datum === 'number' ? -datum : (x) => -datum(x));

const isBeam = ({ domain }: SplineSpace): boolean => domain.cellDimension === 1;

function liesAt({ domain }: SplineSpace, { parameters }: Row, position: readonly number[]): boolean {
  const x = pointAt(domain.patches[0], parameters);
  return x.length === position.length && norm(subtract(x, [...position])) <= 10 * domain.topology.tolerance;
}

/** The sides that a place names. There are none if it is the whole domain. */
function sidesOf(space: SplineSpace, { on, at }: PlateSupport | PlateLoad, owner: string): number[] {
  if (at && !isBeam(space))
    throw new InputError(`${owner}: only a force can act at a point of a plate. Name sides in "on".`);
  if (at) {
    const side = [0, 1].find((end) => liesAt(space, forceRows(space, end)[0], at));
    if (side === undefined)
      throw new InputError(`${owner} is at ${formatPoint([...at])}, which is no end of the beam.`);
    return [side];
  }
  const parts = space.domain.parts(on);
  if (parts.some(({ cells }) => cells))
    throw new InputError(`${owner} needs whole sides or the whole domain, which "${on}" is not.`);
  return parts.flatMap(({ side }) => side ?? []);
}

/** A support replaces a side's force by its deflection, and its moment by its slope. */
function withSupport(edge: Conditions, { z, rotation, symmetry }: PlateSupport): Conditions {
  if (symmetry) return withSupport(edge, { rotation: 0 });
  if (z === undefined && rotation === undefined) return { deflection: 0, slope: 0 };
  const transverse = 'deflection' in edge ? { deflection: edge.deflection } : { force: edge.force };
  const bending = 'slope' in edge ? { slope: edge.slope } : { moment: edge.moment };
  return {
    ...(z === undefined ? transverse : { deflection: z }),
    ...(rotation === undefined ? bending : { slope: negated(rotation) }),
  };
}

/** The conditions of the sides once the supports hold them. */
export function withSupports(space: SplineSpace, edges: Conditions[], supports: readonly PlateSupport[]): Conditions[] {
  const held = [...edges];
  supports.forEach((support, k) => {
    const owner = `Support ${k}`;
    refuseBoth(owner, support, ['on'], ['at']);
    if (support.symmetry) refuseBoth(owner, support, ['symmetry'], ['z', 'rotation']);
    const sides = sidesOf(space, support, owner);
    if (!sides.length) throw new InputError(`${owner} needs a group of sides, in "on".`);
    for (const side of sides) held[side] = withSupport(held[side], support);
  });
  return held;
}

/** Equations from which a value is taken, at load 1. Rows of one node are summed, so loads add up. */
export interface LoadedRows {
  rows: Row[];
  value: Datum<number>;
}

function cornerLoad(space: SplineSpace, edges: Conditions[], { at, force }: PlateLoad, owner: string): LoadedRows {
  const corners = [true, false].flatMap((like) => freeCorners(space, edges, like));
  const rows = at ? corners.filter((corner) => liesAt(space, corner, at)) : [];
  if (rows.length) return { rows, value: force! };
  throw new InputError(
    `${owner}: a force on a plate must be "at" a corner that no edge holds. A load per area or length is a traction.`,
  );
}

export function loadedRows(space: SplineSpace, edges: Conditions[], load: PlateLoad, owner: string): LoadedRows[] {
  refuseBoth(owner, load, ['on'], ['at']);
  const kinds = givenKeys(load, ['traction', 'pressure', 'force', 'moment']);
  if (!kinds.length) throw new InputError(`${owner} needs a traction, a pressure, a force or a moment.`);
  return kinds.flatMap((kind): LoadedRows[] => {
    if (kind === 'force' && !isBeam(space)) return [cornerLoad(space, edges, load, owner)];
    // The equations have the load along z, and the moment that does work on the outward slope.
    const value = kind === 'pressure' || kind === 'moment' ? negated(load[kind]!) : load[kind]!;
    const sides = sidesOf(space, load, owner);
    const noun = isBeam(space) ? 'an end' : 'an edge';
    if (!sides.length) {
      if (kind === 'force' || kind === 'moment') throw new InputError(`${owner}: a ${kind} needs ${noun} to act on.`);
      return [{ rows: interiorRows(space), value }];
    }
    if (kind === 'pressure' || (kind === 'traction' && isBeam(space)))
      throw new InputError(`${owner}: a ${kind} cannot act on ${noun}.`);
    return sides.map((side) => {
      const isHeld = (kind === 'moment' ? 'slope' : 'deflection') in edges[side];
      if (isHeld)
        throw new InputError(`${owner} has a ${kind} on the ${sideNames[side]} side, which is held against it.`);
      return { rows: kind === 'moment' ? bendingRows(space, edges, side) : forceRows(space, side), value };
    });
  });
}

// Supports as prescribed values of the displacement.
import { InputError } from '../../../transforms/errors.js';
import { positionsOf } from '../../assembly/fitting.js';
import type { Instant, Prescribed } from '../../assembly/terms.js';
import { formatPoint } from '../../geometry/points.js';
import { axes, type Axis, givenKeys, refuseBoth } from '../conditions.js';
import { extentOf, nodeAt, POSITION_TOLERANCE } from './nodes.js';
import type { Body, SolidParameters, SolidSupport } from './options.js';

function normalAxis({ space }: Body, group: string): number {
  const extent = extentOf(positionsOf(space, group));
  const flat = extent.flatMap((length, i) => (length <= POSITION_TOLERANCE * Math.max(...extent) ? [i] : []));
  if (flat.length === 1) return flat[0];
  throw new InputError(
    `A plane of symmetry must be normal to one axis, but "${group}" extends over ${formatPoint(extent)}.`,
  );
}

function checkSupport({ kinematics }: Body, given: SolidSupport, owner: string): void {
  const { on, at, symmetry, displacement } = given;
  refuseBoth(owner, given, ['on'], ['at']);
  if (on === undefined && !at) throw new InputError(`${owner} needs a group in "on", or a position in "at".`);
  const place = at ? `at ${formatPoint([...at])}` : `on "${on}"`;
  if ([givenKeys(given, axes).length, symmetry, displacement].filter(Boolean).length > 1)
    throw new InputError(`The support ${place} takes components, or symmetry, or a displacement, but only one.`);
  if (kinematics !== '3d' && given.z !== undefined)
    throw new InputError(`A plane mesh has no z displacement to prescribe ${place}.`);
  if (symmetry && at) throw new InputError(`${owner}: a plane of symmetry needs a group, in "on".`);
}

export function support(
  body: Body,
  given: SolidSupport,
  index: number,
): { prescribed: Prescribed<SolidParameters>; numbers: SolidParameters['supports'][number] } {
  const owner = `Support ${index}`;
  checkSupport(body, given, owner);
  const { on, symmetry, displacement } = given;
  const held = { field: 'u', on: on ?? [nodeAt(body, body.space, given.at!, owner)] };
  if (symmetry) return { numbers: {}, prescribed: { ...held, components: [normalAxis(body, on!)] } };
  const named = givenKeys(given, axes);
  if (!named.length) return { numbers: {}, prescribed: { ...held, value: displacement } };

  const values = { ...given };
  const constants = named.filter((axis) => typeof values[axis] === 'number');
  const valueAtLoadOne = (axis: Axis, x: number[], at: Instant<SolidParameters>): number => {
    const value = values[axis];
    return typeof value === 'function' ? value(x, at) : at.parameters.supports[index][axis]!;
  };
  return {
    numbers: Object.fromEntries(constants.map((axis) => [axis, values[axis]])),
    prescribed: {
      ...held,
      components: named.map((axis) => axes.indexOf(axis)),
      value: (x, at) => named.map((axis) => at.load * valueAtLoadOne(axis, x, at)),
    },
  };
}

/** In axisymmetry, what lies on the axis stays there. */
export function axisSupports({ space, kinematics }: Body): Prescribed<SolidParameters>[] {
  if (kinematics !== 'axisymmetric') return [];
  const positions = positionsOf(space);
  const tolerance = 1e-10 * extentOf(positions)[0];
  const beyond = positions.find(([r]) => r < -tolerance);
  if (beyond)
    throw new InputError(`In axisymmetry x is the radius, but the mesh reaches ${formatPoint(beyond)}, where x < 0.`);
  const on = [...space.trace().nodes].filter((_, k) => positions[k][0] <= tolerance);
  return on.length ? [{ field: 'u', on, components: [0] }] : [];
}

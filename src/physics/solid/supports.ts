// Supports as prescribed values of the displacement.
import { InputError, requireKeys } from '../../../transforms/errors.js';
import type { Prescribed } from '../../assembly/terms.js';
import { formatPoint } from '../../geometry/points.js';
import { extentOf, positionsOf } from './elements.js';
import { type Body, type SolidParameters, type SolidSupport } from './options.js';

const axes = ['x', 'y', 'z'] as const;
/** Mesh files often keep only six or seven digits. */
const FLAT = 1e-6;

function normalAxis({ space }: Body, group: string): number {
  const extent = extentOf(positionsOf(space, group));
  const flat = extent.flatMap((length, i) => (length <= FLAT * Math.max(...extent) ? [i] : []));
  if (flat.length === 1) return flat[0];
  throw new InputError(
    `A plane of symmetry must be normal to one axis, but "${group}" extends over ${formatPoint(extent)}.`,
  );
}

export function support(
  body: Body,
  given: SolidSupport,
  index: number,
): { prescribed: Prescribed<SolidParameters>; numbers: SolidParameters['supports'][number] } {
  requireKeys('key of a support', given, ['on', ...axes, 'symmetry', 'displacement']);
  const { on, symmetry, displacement } = given;
  const named = axes.filter((axis) => given[axis] !== undefined);
  if ([named.length, symmetry, displacement].filter(Boolean).length > 1)
    throw new InputError(`The support on "${on}" takes components, or symmetry, or a displacement, but only one.`);
  if (body.kinematics !== '3d' && named.includes('z'))
    throw new InputError(`A plane mesh has no z displacement to prescribe on "${on}".`);
  const numbers = Object.fromEntries(named.map((axis) => [axis, given[axis]]));
  const held = { field: 'u', on };
  if (symmetry) return { numbers, prescribed: { ...held, components: [normalAxis(body, on)] } };
  if (!named.length) return { numbers, prescribed: { ...held, value: displacement } };
  return {
    numbers,
    prescribed: {
      ...held,
      components: named.map((axis) => axes.indexOf(axis)),
      value: (_, { parameters, load }) => named.map((axis) => load * parameters.supports[index][axis]!),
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

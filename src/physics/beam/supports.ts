// Supports, periodic rotations, and the check that they hold every part of a structure.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { InputError } from '../../../transforms/errors.js';
import { quaternionFromVector } from '../../../transforms/math/rotations.js';
import { cross, identity, norm, scale, subtract } from '../../../transforms/math/tensor.js';
import { memo } from '../../../transforms/memo.js';
import type { Instant, Prescribed } from '../../assembly/terms.js';
import { range } from '../../geometry/grid.js';
import { formatPoint } from '../../geometry/points.js';
import { UnionFind } from '../../linalg/union-find.js';
import { periodicPairs, tied } from '../../spaces/periodic.js';
import type { SplineSpace } from '../../spaces/spline/index.js';
import { givenKeys, refuseBoth } from '../conditions.js';
import { type BeamParameters, type BeamSupport, freedoms, type Joints, spaceVector } from './description.js';
import type { Layout } from './layout.js';
import type { End } from './members.js';

type Motion = keyof BeamParameters['supports'][number];
const freedomsOf = { displacement: freedoms.slice(0, 3), rotation: freedoms.slice(3) };

/** The joints that the k-th support holds. */
export function heldJoints(support: BeamSupport, k: number): Joints {
  refuseBoth(`Support ${k}`, support, ['on'], ['at']);
  const joints = support.on ?? support.at;
  if (joints === undefined) throw new InputError(`Support ${k} needs "at", or a group in "on".`);
  return joints;
}

/** The k-th support as parameters of the problem. */
export function supportParameters(support: BeamSupport, k: number): BeamParameters['supports'][number] {
  refuseBoth(`Support ${k}`, support, freedoms, ['fix', 'displacement', 'rotation']);
  const vector = (motion: Motion): number[] => {
    const whole = support[motion];
    if (whole) return spaceVector(whole, `The ${motion} of support ${k}`);
    return freedomsOf[motion]
      .map((freedom) => support[freedom])
      .map((value) => (typeof value === 'number' ? value : 0));
  };
  return { displacement: vector('displacement'), rotation: vector('rotation') };
}

/** The axes along which, or about which, a support holds. */
function heldAxes(support: BeamSupport, motion: Motion): number[] {
  const named = givenKeys(support, freedoms);
  const held = named.length ? named : (support.fix ?? freedoms);
  return range(3).filter((i) => held.includes(freedomsOf[motion][i]));
}

/** The values that the k-th support prescribes on the group `support<k>`. */
export function prescribedBy(support: BeamSupport, k: number, quaternion: boolean): Prescribed<BeamParameters>[] {
  const translations = heldAxes(support, 'displacement');
  const rotations = heldAxes(support, 'rotation');
  if (support.displacement?.some((u, i) => u !== 0 && !translations.includes(i)))
    throw new InputError(`Support ${k} has a displacement along an axis that it does not fix.`);
  const canRotate = quaternion && rotations.length === 3;
  if (!canRotate && (support.rotation || freedomsOf.rotation.some((freedom) => support[freedom])))
    throw new InputError(`Support ${k} has a rotation, which needs rx, ry and rz fixed and a mixed method.`);

  const target = (motion: Motion, x: number[], { load, parameters }: Instant<BeamParameters>): number[] =>
    freedomsOf[motion].map((freedom, i) => {
      const value = support[freedom];
      return load * (typeof value === 'function' ? value(x) : parameters.supports[k][motion][i]);
    });
  const on = `support${k}`;
  const prescribed: Prescribed<BeamParameters>[] = [];
  if (translations.length)
    prescribed.push({
      field: 'displacement',
      on,
      components: translations,
      value(x, at) {
        const displacement = target('displacement', x, at);
        return translations.map((i) => displacement[i]);
      },
    });
  if (canRotate)
    prescribed.push({ field: 'rotation', on, value: (x, at) => quaternionFromVector(target('rotation', x, at)) });
  else if (rotations.length)
    prescribed.push({ field: 'rotation', on, components: rotations.map((i) => i + Number(quaternion)) });
  return prescribed;
}

const nodeOf = ({ rotations }: Layout, { patch, side }: End): number => rotations.patches[patch].nodes.at(-side)!;

/** The space of rotations in which joints a period apart share one value, and so one balance of moments. */
export function periodicSpace(layout: Layout, periods: readonly (readonly number[])[]): SplineSpace {
  const { rotations, members } = layout;
  if (!periods.length) return rotations;
  const joints = new Map(members.ends.map((end) => [nodeOf(layout, end), end.x]));
  const pairs = periods.flatMap((period) => {
    const found = periodicPairs(joints, [...period], members.searchRadius);
    if (!found.length) throw new InputError(`No two joints are the period ${formatPoint([...period])} apart.`);
    return found;
  });
  return tied(rotations, pairs);
}

/** Refuses a structure of which some connected part can move as a rigid body. */
export function requireSupported(layout: Layout, supports: readonly BeamSupport[], held: End[][]): void {
  const { curves, ends } = layout.members;
  const connected = new UnionFind(layout.rotations.size);
  const partOf = (end: End): number => connected.find(nodeOf(layout, end));
  for (const k of curves.keys()) connected.union(nodeOf(layout, ends[2 * k]), nodeOf(layout, ends[2 * k + 1]));
  const parts = new Map<number, number[]>();
  for (const k of curves.keys()) memo(parts, partOf(ends[2 * k]), () => []).push(k);
  const axes = identity(3);
  for (const [root, own] of parts) {
    const [origin, ...others] = curves[own[0]].points;
    const length = Math.max(...others.map((x) => norm(subtract(x, origin))));
    // Each row is what one fixed freedom takes from a translation and a turn about the origin.
    const rows = supports.flatMap((support, k) => {
      const translations = heldAxes(support, 'displacement');
      const rotations = heldAxes(support, 'rotation');
      return held[k]
        .filter((end) => partOf(end) === root)
        .flatMap(({ x }) => [
          ...translations.map((i) => [...axes[i], ...cross(scale(1 / length, subtract(x, origin)), axes[i])]),
          ...rotations.map((i) => [0, 0, 0, ...axes[i]]),
        ]);
    });
    const joined = own.length > 1 ? `, with the ${own.length - 1} joined to it,` : '';
    const subject = `The structure is not supported: ${curves[own[0]].name}${joined}`;
    if (!rows.length) throw new InputError(`${subject} touches no support.`);
    const svd = new SingularValueDecomposition(Matrix.zeros(rows.length + 6, 6).setSubMatrix(rows, 0, 0));
    if (svd.diagonal[5] > 1e-9 * svd.diagonal[0]) continue;
    const mode = svd.rightSingularVectors.getColumn(5);
    const turning = norm(mode.slice(3)) > 1e-6;
    const axis = turning ? mode.slice(3) : mode.slice(0, 3);
    const sign = Math.sign(axis.find((x) => Math.abs(x) > 1e-6)!);
    const direction = formatPoint(axis.map((x) => Number(((sign * x) / norm(axis)).toFixed(3)) + 0));
    throw new InputError(`${subject} is free to ${turning ? 'turn about' : 'slide along'} ${direction}.`);
  }
}

// Supports, periodic rotations, and the check that they hold every part of a structure.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { InputError } from '../../../transforms/errors.js';
import { quaternionFromVector } from '../../../transforms/math/rotations.js';
import { add, cross, identity, norm, scale, subtract } from '../../../transforms/math/tensor.js';
import type { Prescribed } from '../../assembly/terms.js';
import { range } from '../../geometry/grid.js';
import { formatPoint } from '../../geometry/points.js';
import { fromTriplets } from '../../linalg/sparse.js';
import type { SplineSpace } from '../../spaces/spline/index.js';
import { type BeamParameters, type BeamSupport, freedoms, vectorOf } from './description.js';
import type { Layout } from './layout.js';
import type { End } from './members.js';

/** The fixed axes of displacement, and those of rotation. */
const fixedAxes = ({ fix = freedoms }: BeamSupport): number[][] =>
  [0, 3].map((first) => range(3).filter((i) => fix.includes(freedoms[first + i])));

/** The values that the k-th support prescribes on the group `support<k>`. */
export function prescribedBy(support: BeamSupport, k: number, quaternion: boolean): Prescribed<BeamParameters>[] {
  const [shifts, turns] = fixedAxes(support);
  if (support.displacement?.some((u, i) => u !== 0 && !shifts.includes(i)))
    throw new InputError(`Support ${k} has a displacement along an axis that it does not fix.`);
  if (support.rotation && (turns.length < 3 || !quaternion))
    throw new InputError(`Support ${k} has a rotation, which needs rx, ry and rz fixed and a mixed method.`);
  const on = `support${k}`;
  const displacement: Prescribed<BeamParameters> = {
    field: 'displacement',
    on,
    components: shifts,
    value: (_, { load, parameters }) => shifts.map((i) => load * parameters.supports[k].displacement[i]),
  };
  const rotation: Prescribed<BeamParameters> =
    quaternion && turns.length === 3
      ? {
          field: 'rotation',
          on,
          value: (_, { load, parameters }) => quaternionFromVector(scale(load, parameters.supports[k].rotation)),
        }
      : { field: 'rotation', on, components: turns.map((i) => i + Number(quaternion)) };
  return [...(shifts.length ? [displacement] : []), ...(turns.length ? [rotation] : [])];
}

/** For each of `count` things, the lowest one that a chain of pairs links it to. */
function classes(count: number, pairs: number[][]): number[] {
  const parent = range(count);
  const root = (i: number): number => {
    while (parent[i] !== i) i = parent[i] = parent[parent[i]];
    return i;
  };
  for (const pair of pairs) {
    const roots = pair.map(root);
    parent[Math.max(...roots)] = Math.min(...roots);
  }
  return range(count).map(root);
}

const nodeOf = ({ rotations }: Layout, { patch, side }: End): number => rotations.patches[patch].nodes.at(-side)!;

/** The space of rotations in which joints a period apart share one value, and so one balance of moments. */
export function periodicSpace(layout: Layout, periods: readonly (readonly number[])[]): SplineSpace {
  const { rotations, members } = layout;
  if (!periods.length) return rotations;
  const joints = [...new Map(members.ends.map((end) => [nodeOf(layout, end), end.x]))];
  const pairs = periods.flatMap((given) => {
    const period = vectorOf(given, 'A period');
    const found = joints.flatMap(([a, x]) => {
      const target = add(x, period);
      const twin = joints.find(([b, y]) => b !== a && Math.hypot(...subtract(y, target)) <= 10 * members.tolerance);
      return twin ? [[a, twin[0]]] : [];
    });
    if (!found.length) throw new InputError(`No two joints are the period ${formatPoint(period)} apart.`);
    return found;
  });
  const leaders = classes(rotations.size, pairs);
  const columns = new Map([...new Set(leaders)].map((leader, column) => [leader, column]));
  const entries = leaders.map((leader) => columns.get(leader)!);
  const ones = entries.map(() => 1);
  const ties = fromTriplets(rotations.size, columns.size, range(rotations.size), entries, ones);
  return { ...rotations, extraction: { ...ties, parametric: true } };
}

/** Refuses a structure of which some connected part can move as a rigid body. */
export function requireSupported(layout: Layout, supports: readonly BeamSupport[], held: End[][]): void {
  const { curves, ends } = layout.members;
  const spans = curves.map((_, k) => [nodeOf(layout, ends[2 * k]), nodeOf(layout, ends[2 * k + 1])]);
  const roots = classes(layout.rotations.size, spans);
  const parts = new Map<number, number[]>();
  spans.forEach(([node], k) => (parts.get(roots[node]) ?? parts.set(roots[node], []).get(roots[node])!).push(k));
  const axes = identity(3);
  for (const [root, own] of parts) {
    const [origin, ...others] = curves[own[0]].points;
    const length = Math.max(...others.map((x) => norm(subtract(x, origin))));
    // Each row is what one fixed freedom takes from a translation and a turn about the origin.
    const rows = supports.flatMap((support, k) => {
      const [shifts, turns] = fixedAxes(support);
      return held[k]
        .filter((end) => roots[nodeOf(layout, end)] === root)
        .flatMap(({ x }) => [
          ...shifts.map((i) => [...axes[i], ...cross(scale(1 / length, subtract(x, origin)), axes[i])]),
          ...turns.map((i) => [0, 0, 0, ...axes[i]]),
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

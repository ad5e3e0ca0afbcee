// The members of a structure as curves in space, and the ends that a description selects.
import { InputError, unknownName } from '../../../transforms/errors.js';
import { subtract } from '../../../transforms/math/tensor.js';
import type { Mesh } from '../../geometry/mesh.js';
import { type Multipatch, multipatch, type Patch, type Side, withDimension } from '../../geometry/spline/index.js';
import { defaultTolerance } from '../../geometry/spline/multipatch.js';
import { formatPoint } from '../../geometry/points.js';
import { type BeamStructure, type Joints, spaceVector } from './description.js';

export interface End extends Side {
  x: number[];
}

export interface Members {
  curves: Patch[];
  ends: End[];
  /** A position selects the ends that lie within this distance of it. */
  searchRadius: number;
  /** It throws if there are none, with a message that begins with `owner`. */
  endsAt(joints: Joints, owner: string): End[];
  along(members: string | readonly number[], owner: string): number[];
}

type Groups = Map<string, { members: readonly number[]; positions: number[][] }>;

const inSpace = (x: ArrayLike<number>): number[] => [0, 1, 2].map((i) => x[i] ?? 0);

function fromMesh({ dimension, coordinates, blocks, groups, labels }: Mesh): { curves: Patch[]; groups: Groups } {
  const position = (node: number): number[] => inSpace(coordinates.subarray(node * dimension, (node + 1) * dimension));
  const curves: Patch[] = [];
  for (const { type, nodes } of blocks) {
    if (!type.startsWith('line')) throw new InputError(`Beams need a mesh of lines, but this one has ${type} cells.`);
    const degree = type === 'line2' ? 1 : 2;
    for (let k = 0; k < nodes.length; k += degree + 1) {
      const [a, b, middle] = [...nodes.subarray(k, k + degree + 1)].map(position);
      curves.push({
        degrees: [degree],
        knots: [middle ? [0, 0, 0, 1, 1, 1] : [0, 0, 1, 1]],
        points: middle ? [a, middle.map((x, i) => 2 * x - (a[i] + b[i]) / 2), b] : [a, b],
        name: labels ? `element ${labels.cells[curves.length]}` : undefined,
      });
    }
  }
  const named = [...groups].map(
    ([name, { cells, nodes }]) => [name, { members: [...cells], positions: [...nodes].map(position) }] as const,
  );
  return { curves, groups: new Map(named) };
}

const endOf = (curves: Patch[], { patch, side }: Side): End => ({ patch, side, x: curves[patch].points.at(-side)! });

function fromCurves(geometry: Patch | Patch[] | Multipatch): { curves: Patch[]; groups: Groups } {
  const { patches, groups } = 'patches' in geometry ? geometry : { patches: [geometry].flat(), groups: undefined };
  const curves = patches.map((shape, k) => {
    if (shape.degrees?.length !== 1) throw new InputError(`Member ${k} must be a curve.`);
    return withDimension(shape, 3, `Member ${k}`);
  });
  const named = [...(groups ?? [])].map(([name, group]) => {
    const members = 'patches' in group ? group.patches : [];
    const sides = 'sides' in group ? group.sides : members.flatMap((patch) => [0, 1].map((side) => ({ patch, side })));
    return [name, { members, positions: sides.map((side) => endOf(curves, side).x) }] as const;
  });
  return { curves, groups: new Map(named) };
}

export function membersOf({ members: given, tolerance }: BeamStructure): Members {
  const source = 'blocks' in given ? fromMesh(given) : fromCurves(given);
  if (!source.curves.length) throw new InputError('A structure needs at least one member.');
  const searchRadius = Math.max(10 * defaultTolerance(source.curves), tolerance ?? 0);
  const named = source.curves.map((curve, k) => ({ ...curve, name: curve.name ?? `member ${k}` }));
  const curves = multipatch(named, tolerance).patches;
  const ends = curves.flatMap((_, patch) => [0, 1].map((side) => endOf(curves, { patch, side })));
  const group = (name: string): { members: readonly number[]; positions: number[][] } => {
    if (!source.groups.has(name)) throw unknownName('group', name, [...source.groups.keys()]);
    return source.groups.get(name)!;
  };
  return {
    curves,
    ends,
    searchRadius,
    endsAt(joints, owner) {
      if (typeof joints === 'function') {
        const found = ends.filter(({ x }) => joints([...x]));
        if (found.length) return found;
        throw new InputError(`${owner} selects no end of a member.`);
      }
      const positions = typeof joints === 'string' ? group(joints).positions : [spaceVector(joints, `${owner}: "at"`)];
      const distance = (x: number[]): number => Math.min(...positions.map((y) => Math.hypot(...subtract(x, y))));
      const found = ends.filter(({ x }) => distance(x) <= searchRadius);
      if (found.length) return found;
      const { patch, x } = ends.reduce((a, b) => (distance(b.x) < distance(a.x) ? b : a));
      throw new InputError(
        `${owner} is at no end of a member. The nearest is that of ${curves[patch].name} at ${formatPoint(x)}.`,
      );
    },
    along(members, owner) {
      if (members === 'all') return [...curves.keys()];
      const list = [...(typeof members === 'string' ? group(members).members : members)];
      if (!list.length || !list.every((k) => curves[k]))
        throw new InputError(`${owner} must lie along some of the members 0 to ${curves.length - 1}.`);
      return list;
    },
  };
}

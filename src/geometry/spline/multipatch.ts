import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { arrayOf } from '../schemas.js';
import { checkExtent, type Patch, patch } from './patch.js';
import { extent } from '../points.js';
import { aSide, checkPatchIndex, checkSide, type Side } from './sides.js';

/** Whole patches or whole sides. */
export type PatchGroup = { patches: number[] } | { sides: Side[] };

/** Patches of equal dimensions, numbered from 0. How they meet follows from their shapes. */
export interface Multipatch {
  patches: Patch[];
  groups: Map<string, PatchGroup>;
  /** Sides that stay free although they touch others, as those of a crack do. */
  cuts?: Side[];
  /** What a reader found doubtful in the file. */
  warnings?: string[];
}

export type SplineGeometry = Patch | Patch[] | Multipatch;

/** It may lack or misspell a key, which `patch` then names. */
const aPatchInput = is.made<Patch>('a patch', (value) => 'degrees' in value || 'knots' in value || 'points' in value);

export const aGeometry = is.kind<SplineGeometry>(
  'a patch, a list of patches or a multipatch',
  (value) => 'patches' in Object(value) || [value].flat().every(aPatchInput.accepts),
  (value) => (typeof value === 'string' ? 'Read a file with readSplines(path).' : undefined),
);

/** The keys of a `PatchGroup`, which has one of them. */
export const patchGroupShape = {
  patches: is.optional(arrayOf(is.number)),
  sides: is.optional(arrayOf(aSide)),
};

const aPatchGroup = is.record('key of a group', patchGroupShape);

const aMultipatch = is.record('key of a multipatch', {
  patches: is.list(aPatchInput),
  groups: is.optional(is.kind('a Map from names to groups', (value) => Symbol.iterator in Object(value))),
  cuts: is.optional(is.list(aSide)),
  warnings: is.optional(is.list(is.text)),
});

/** The distance below which points coincide. */
export const defaultTolerance = (patches: Patch[]): number => 1e-7 * extent(patches.flatMap(({ points }) => points));

export function checkGroup(patches: Patch[], name: string, group: PatchGroup): void {
  is.check(aPatchGroup, group, `Group "${name}"`);
  if (!Object.values(group).some(Boolean)) throw new InputError(`Group "${name}" needs patches or sides.`);
  if ('patches' in group) for (const k of group.patches) checkPatchIndex(patches, k, `Group "${name}"`);
  else for (const side of group.sides) checkSide(patches, side, `Group "${name}"`);
}

/** A checked copy. A patch no longer than `tolerance` is refused, since its ends would count as one. */
export function multipatch(geometry: SplineGeometry, tolerance?: number): Multipatch {
  is.check(aGeometry, geometry, 'The geometry');
  is.check(is.optional(is.number), tolerance, 'The tolerance');
  const given: Multipatch = 'patches' in geometry ? geometry : { patches: [geometry].flat(), groups: new Map() };
  // A spline domain may stand for its patches.
  if (!('topology' in given)) is.check(aMultipatch, given, 'The multipatch');
  if (given.patches.length === 0) throw new InputError('A spline geometry needs at least one patch.');
  const patches = given.patches.map((shape, k) => patch(shape, `Patch ${k}`));
  const kind = ({ degrees, points }: Patch) =>
    `a ${['curve', 'surface', 'volume'][degrees.length - 1]} in ${points[0].length}D`;
  const other = patches.findIndex((shape) => kind(shape) !== kind(patches[0]));
  if (other >= 0)
    throw new InputError(`Patch ${other} is ${kind(patches[other])}, but patch 0 is ${kind(patches[0])}.`);
  const least = tolerance ?? defaultTolerance(patches);
  if (!(least > 0)) throw new InputError(`The tolerance must be a positive distance, not ${least}.`);
  patches.forEach((shape, k) => checkExtent(shape, least, shape.name ?? `Patch ${k}`));
  const groups = new Map(given.groups);
  for (const [name, group] of groups) checkGroup(patches, name, group);
  for (const side of given.cuts ?? []) checkSide(patches, side, 'A cut');
  return { ...given, patches, groups };
}

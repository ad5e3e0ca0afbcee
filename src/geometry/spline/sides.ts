import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { combinations, flatten, range } from '../grid.js';
import { aPatch, netSize, type Patch } from './patch.js';

/** Side 2k of a patch is where parameter k is least, and side 2k + 1 where it is greatest. */
export interface Side {
  patch: number;
  side: number;
}

export const aSide = is.made<Side>('a side, { patch, side }', (value) => 'patch' in value && 'side' in value);

export const sideNames = ['left', 'right', 'bottom', 'top', 'back', 'front'];

export const sideKey = ({ patch, side }: Side): number => 6 * patch + side;

export const patchLabel = (patches: Patch[], k: number): string => patches[k].name ?? `patch ${k}`;

export const sideLabel = (patches: Patch[], { patch, side }: Side): string =>
  `the ${sideNames[side]} ${patches[patch].degrees.length > 1 ? 'side' : 'end'} of ${patchLabel(patches, patch)}`;

export const allSides = (patches: Patch[]): Side[] =>
  patches.flatMap((shape, patch) => range(2 * shape.degrees.length).map((side) => ({ patch, side })));

export function checkPatchIndex(patches: Patch[], k: number, user: string): void {
  if (!Number.isInteger(k) || !patches[k])
    throw new InputError(`${user} refers to patch ${k}, but the patches are numbered 0 to ${patches.length - 1}.`);
}

export function checkSide(patches: Patch[], { patch, side }: Side, user: string): void {
  checkPatchIndex(patches, patch, user);
  const count = 2 * patches[patch].degrees.length;
  if (!range(count).includes(side))
    throw new InputError(`${user} refers to side ${side} of patch ${patch}, whose sides are 0 to ${count - 1}.`);
}

/** What a list with an item for each direction holds for the directions along a side. */
export const alongSide = <T>(items: T[], side: number): T[] => items.toSpliced(side >> 1, 1);

/** The numbers of a grid's items on a side, or `depth` layers in from it. */
export function sideLayer(sizes: number[], side: number, depth = 0): number[] {
  const axis = side >> 1;
  const lists = sizes.map((n, k) => (k === axis ? [side & 1 ? n - 1 - depth : depth] : range(n)));
  return combinations(lists).map((index) => flatten(index, sizes));
}

/** A side as a patch of its own, with the other directions in order. A curve's end has none, and one point. */
export function boundaryOf(shape: Patch, side: number): Patch {
  is.check(aPatch, shape, 'The first argument of boundaryOf');
  is.check(is.number, side, 'The number of a side');
  checkSide([shape], { patch: 0, side }, 'A boundary');
  const { degrees, knots, points, weights } = shape;
  const layer = sideLayer(netSize(shape), side);
  return {
    degrees: alongSide(degrees, side),
    knots: alongSide(knots, side),
    points: layer.map((a) => points[a]),
    ...(weights && { weights: layer.map((a) => weights[a]) }),
  };
}

// Where the nodes of a solid are.
import { InputError } from '../../../transforms/errors.js';
import { norm, subtract } from '../../../transforms/math/tensor.js';
import { positionsOf } from '../../assembly/fitting.js';
import { bounds, formatPoint } from '../../geometry/points.js';
import type { Space } from '../../spaces/space.js';
import { type Body, inBodyDimension } from './options.js';

/** Positions agree within this fraction of a size, since mesh files often keep only six or seven digits. */
export const POSITION_TOLERANCE = 1e-6;

/** The length of some points' bounding box along each axis. */
export function extentOf(points: number[][]): number[] {
  const { low, high } = bounds(points);
  return subtract(high, low);
}

/** The node at a position, in `space`, which lies on the body's mesh. `owner` names the support or load. */
export function nodeAt(body: Body, space: Space, given: readonly number[], owner: string): number {
  if (!body.mesh) throw new InputError(`${owner} cannot act "at" a position, since splines have no nodes. Give "on".`);
  const position = inBodyDimension(body, `${owner}: "at"`, given);
  const positions = positionsOf(space);
  const distances = positions.map((x) => norm(subtract(x, position)));
  const least = distances.reduce((a, b) => Math.min(a, b));
  const nearest = distances.indexOf(least);
  const tolerance = POSITION_TOLERANCE * Math.max(...extentOf(positions));
  if (least > tolerance)
    throw new InputError(
      `${owner} is at ${formatPoint(position)}, where there is no node. The nearest is at ${formatPoint(positions[nearest])}.`,
    );
  if (distances.filter((distance) => distance <= tolerance).length > 1)
    throw new InputError(
      `${owner} is at ${formatPoint(position)}, where there are several nodes. Give a group, in "on".`,
    );
  return space.trace().nodes[nearest];
}

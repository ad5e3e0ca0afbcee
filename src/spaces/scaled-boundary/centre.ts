// How well a point sees the boundary of a block, and the point that sees it best.
import { InputError } from '../../../transforms/errors.js';
import { bounds, formatPoint } from '../../geometry/points.js';
import { angleBetween, type Edge, type Sample, towards } from './curves.js';

export interface Block {
  /** Counter-clockwise. */
  edges: Edge[];
  centre: number[];
  /** The least sine of the angle between a ray from the centre and the boundary. */
  visibility: number;
}

function sineAt({ x, t }: Sample, z: number[]): number {
  const dx = x[0] - z[0];
  const dy = x[1] - z[1];
  return (dx * t[1] - dy * t[0]) / Math.sqrt(dx * dx + dy * dy) || 0;
}

/** Below this the map is as good as singular. */
const LEAST_VISIBILITY = 1e-3;

export function blockAbout(edges: Edge[], centre: number[]): Block {
  let visibility = 1;
  for (const { samples } of edges)
    for (const sample of samples) visibility = Math.min(visibility, sineAt(sample, centre));
  return { edges, centre, visibility };
}

/** The points that see at least a given sine form a convex set, so a shrinking grid finds the best. */
export function bestBlock(edges: Edge[]): Block {
  const { low, high } = bounds(edges.flatMap(({ samples }) => samples.map(({ x }) => x)));
  let best = blockAbout(edges, [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2]);
  for (let step = 1 / 12; step > 1e-3; step /= 3) {
    const [x, y] = best.centre;
    for (let i = -6; i <= 6; i++)
      for (let j = -6; j <= 6; j++) {
        const block = blockAbout(edges, [x + i * step * (high[0] - low[0]), y + j * step * (high[1] - low[1])]);
        if (block.visibility > best.visibility + 1e-9) best = block;
      }
  }
  return best;
}

/** A patch that opens by less than this angle has derivatives that are lost in rounding. */
const SLENDER = 2e-3;

export function checkVisibility({ edges, centre }: Block, given: boolean): void {
  for (const { samples, name } of edges) {
    const [first, last] = [samples[0], samples.at(-1)!].map(({ x }) => towards(centre, x));
    const hidden = samples.find((sample) => sineAt(sample, centre) < LEAST_VISIBILITY);
    if (!hidden && Math.abs(angleBetween(first, last)) < SLENDER)
      throw new InputError(
        `A piece of ${name} at ${formatPoint(samples[0].x)} is too short for its centre ${formatPoint(centre)}. Give cuts that make small blocks around it.`,
      );
    if (!hidden) continue;
    const which = given
      ? `The centre ${formatPoint(centre)}`
      : `A block is not star-shaped: its best centre ${formatPoint(centre)}`;
    throw new InputError(
      `${which} cannot see ${name} at ${formatPoint(hidden.x)}. Add cuts, or leave out centres and cuts to have them chosen.`,
    );
  }
}

// The part that `solid` solves by default: a tapered arm with a row of holes, in millimetres.
import { memo } from '../../../transforms/memo.js';
import { withDegree } from '../../geometry/degree.js';
import { mapMesh } from '../../geometry/generate.js';
import { withGroup } from '../../geometry/groups.js';
import type { Mesh } from '../../geometry/mesh.js';

const HOLES = 6;
/** Cells along a side of the square round each hole. */
const DIVISIONS = 4;
/** The radius of a hole, in half sides of its square. */
const RADIUS = 0.64;
const TAPER = 0.13;
const HEIGHT = 24;
const WIDTH = 18;

/** A row of squares of side 2, each a ring of cells round a square hole of side 1. */
function squareRings(): Mesh {
  const numbers = new Map<string, number>();
  const coordinates: number[] = [];
  const nodeAt = (x: number[]): number =>
    memo(numbers, `${x}`, () => {
      coordinates.push(...x);
      return numbers.size;
    });
  /** The k-th of the points that divide the perimeter of the square [−1, 1]². */
  const perimeter = (k: number): number[] => {
    const t = (2 * (k % DIVISIONS)) / DIVISIONS - 1;
    return [[1, t], [-t, 1], [-1, -t], [t, -1]][Math.floor(k / DIVISIONS) % 4]; // prettier-ignore
  };
  const nodes: number[] = [];
  for (let hole = 0; hole < HOLES; hole++)
    for (let k = 0; k < 4 * DIVISIONS; k++)
      for (const z of [0, 1])
        for (const [size, place] of [
          [0.5, k],
          [1, k],
          [1, k + 1],
          [0.5, k + 1],
        ])
          nodes.push(nodeAt([2 * hole + 1 + size * perimeter(place)[0], size * perimeter(place)[1], z]));
  const blocks = [{ type: 'hex8' as const, nodes: Int32Array.from(nodes) }];
  return { dimension: 3, coordinates: Float64Array.from(coordinates), blocks, groups: new Map() };
}

/** Rounds the holes, and tapers the row by the conformal map 1 − exp(−TAPER ζ), which keeps them round. */
function shaped([x, y, z]: number[]): number[] {
  const centre = 2 * Math.min(HOLES - 1, Math.floor(x / 2)) + 1;
  const ring = Math.max(Math.abs(x - centre), Math.abs(y));
  const factor = ((2 - 2 * ring) * RADIUS) / Math.hypot(x - centre, y) + (2 * ring - 1) / ring;
  const along = centre + factor * (x - centre);
  const across = factor * y;
  const radius = (HEIGHT / TAPER) * Math.exp((-TAPER * along) / 2);
  const angle = (TAPER * across) / 2;
  return [HEIGHT / TAPER - radius * Math.cos(angle), radius * Math.sin(angle), WIDTH * z];
}

/** Its groups are `base`, `tip`, `top`, `bottom` and `holes`. */
export function arm(): Mesh {
  const groups: Record<string, (x: number[]) => boolean> = {
    base: ([x]) => x === 0,
    tip: ([x]) => x === 2 * HOLES,
    top: ([, y]) => y === 1,
    bottom: ([, y]) => y === -1,
    holes: ([x, y]) => Math.max(Math.abs((x % 2) - 1), Math.abs(y)) === 0.5,
  };
  const square = withDegree(squareRings(), 2, { serendipity: true });
  return mapMesh(
    Object.entries(groups).reduce((mesh, [name, facets]) => withGroup(mesh, name, { facets }), square),
    shaped,
  );
}

/** What holds unless the user gives a support, or a load, of their own. */
export const armJob = { fixed: 'base', loaded: 'tip', traction: [0, 0.03, 0] };

// Which point gives which equation (Reali and Gomez, §2.2.2 and §3.2.4–5). The outer ring of nodes takes deflections
// or forces, the next ring slopes or moments, and the rest equilibrium. Rows of one node are summed.
import { basisSize } from '../../geometry/spline/knots.js';
import { sideLayer } from '../../geometry/spline/sides.js';
import type { Row } from '../../spaces/spline/collocation.js';
import { grevilleSites } from '../../spaces/spline/greville.js';
import type { SplineSpace } from '../../spaces/spline/types.js';
import type { Conditions } from './edges.js';

/** The sides that meet a side at its start and at its end. */
const neighbours = (side: number): number[] => (side < 2 ? [2, 3] : [0, 1]);

/** The Greville points of a side, with the nodes `depth` rings in. Corners are left out: the map may be singular there. */
function ring(space: SplineSpace, side: number, depth: number): Row[] {
  const { bases, nodes } = space.patches[0];
  const layer = sideLayer(bases.map(basisSize), side, depth);
  const rows = grevilleSites(space, { patch: 0, side }).map((site, k) => ({ ...site, node: nodes[layer[k]] }));
  return bases.length > 1 ? rows.slice(1, -1) : rows;
}

export const interiorRows = (space: SplineSpace): Row[] => grevilleSites(space, { patch: 0 }, 2);

export const forceRows = (space: SplineSpace, side: number): Row[] => ring(space, side, 0);

/**
 * Two edges share the corner of the second ring. A slope cannot be added to a moment, so where these meet, the edge
 * with the moment adds its first point to its second instead.
 */
export function bendingRows(space: SplineSpace, edges: Conditions[], side: number): Row[] {
  const rows = ring(space, side, 1);
  if (edges.length === 2 || 'slope' in edges[side]) return rows;
  const [start, end] = neighbours(side).map((other) => Number('slope' in edges[other]));
  return rows.map((row, k) => ({ ...row, node: rows[Math.min(Math.max(k, start), rows.length - 1 - end)].node }));
}

/** The corners that no edge holds, where the two parameters are at like ends or at unlike ones. */
export function freeCorners(space: SplineSpace, edges: Conditions[], like: boolean): Row[] {
  return (edges.length === 2 ? [] : [0, 1]).flatMap((side) => {
    const end = like ? side : 1 - side;
    const isFree = 'force' in edges[side] && 'force' in edges[2 + end];
    return isFree ? [grevilleSites(space, { patch: 0, side }).at(-end)!] : [];
  });
}

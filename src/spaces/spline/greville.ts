import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { axisNames, combinations, flatten } from '../../geometry/grid.js';
import { basisSize, greville, interval, type Limit } from '../../geometry/spline/knots.js';
import { patchLabel, sideLabel } from '../../geometry/spline/sides.js';
import type { Region } from '../space.js';
import { pointsAt, type Site } from './regions.js';
import { aSplineSpace } from './schemas.js';
import type { Part, SpaceBasis, SplineSpace } from './types.js';

/** Each function's Greville point, taken from the side on which the function lives where it jumps. */
function abscissae(basis: SpaceBasis, margin: number): { i: number; u: number; limit: Limit }[] {
  const { degree, knots, period } = basis;
  const [start, end] = interval(basis);
  const all = greville(basis).map((u, i) => ({
    i,
    u: period ? u - Math.floor((u - start) / (end - start)) * (end - start) : u,
    limit: u === knots[i + degree + 1] ? ('left' as const) : ('right' as const),
  }));
  return period ? all.slice(0, period) : all.slice(margin, Math.max(0, all.length - margin));
}

export function checkNotPeriodic({ domain, patches }: SplineSpace, { patch, side }: Part): void {
  if (side !== undefined && patches[patch].bases[side >> 1].period)
    throw new InputError(
      `The space is periodic along ${axisNames[side >> 1]}, so ${sideLabel(domain.patches, { patch, side })} is no boundary of it. Name the other sides.`,
    );
}

/** The Greville points of a whole patch or side, with their nodes, less `margin` rows at each open end. */
export function grevilleSites(space: SplineSpace, part: Part, margin = 0): (Site & { node: number })[] {
  checkNotPeriodic(space, part);
  const { patch, side } = part;
  const { bases, nodes } = space.patches[patch];
  const sizes = bases.map(basisSize);
  const lists = bases.map((basis, axis) =>
    side !== undefined && axis === side >> 1
      ? [{ i: side & 1 ? sizes[axis] - 1 : 0, u: interval(basis)[side & 1], limit: 'right' as Limit }]
      : abscissae(basis, margin),
  );
  return combinations(lists).map((entries) => {
    const index = entries.map(({ i }) => i);
    const parameters = entries.map(({ u }) => u);
    const limit = entries.map((entry) => entry.limit);
    return { patch, side, parameters, limit, node: nodes[flatten(index, sizes)] };
  });
}

/** The first site of each node, by ascending node. */
export const onePerNode = <T extends { node: number }>(sites: T[]): T[] =>
  [...new Map(sites.toReversed().map((site) => [site.node, site])).values()].sort((a, b) => a.node - b.node);

const grevilleOptions = is.record('option', {
  /** The rows of points to leave out at each end of a patch or side; `true` is 1. Default: 1 on patches, 0 on sides. */
  interior: is.optional(is.either(is.boolean, is.wholeNumber(0))),
});
export type GrevilleOptions = is.Infer<typeof grevilleOptions>;

/**
 * Collocation points with the nodes whose equations they give. On sides they have normals, and a node that several
 * sides share has a point on each, so that its equation is their sum: the balance at a corner or an interface.
 */
export function grevilleRegion(space: SplineSpace, group?: string, options: GrevilleOptions = {}): Region {
  is.check(aSplineSpace, space, 'The first argument of grevilleRegion');
  is.check(is.optional(is.text), group, 'The group of grevilleRegion');
  is.check(grevilleOptions, options, 'The options of grevilleRegion');
  const parts = space.domain.parts(group);
  const onSides = parts[0].side !== undefined;
  const margin = Number(options.interior ?? !onSides);
  const partial = parts.find(({ cells }) => cells);
  if (partial)
    throw new InputError(
      `Collocation needs whole patches or sides, but group "${group}" ends inside ${patchLabel(space.domain.patches, partial.patch)}.`,
    );
  const all = parts.flatMap((part) => grevilleSites(space, part, margin));
  const sites = onSides ? all : onePerNode(all);
  const { normals, ...points } = pointsAt(space.domain, sites);
  const block = {
    sides: [onSides ? { ...points, normals } : points],
    rows: Int32Array.from(sites, ({ node }) => node),
  };
  return { name: group ?? 'Greville points', blocks: sites.length ? [block] : [] };
}

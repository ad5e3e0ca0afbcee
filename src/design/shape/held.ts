// Which coordinates of which nodes a morph must leave alone.
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { boundaryFacets, facetNodes } from '../../geometry/facets.js';
import { group } from '../../geometry/groups.js';
import type { MeshDomain } from '../../spaces/mesh-domain.js';
import type { Domain } from '../../spaces/space.js';
import { grevilleSites } from '../../spaces/spline/greville.js';
import type { SplineDomain } from '../../spaces/spline/types.js';

export const holds = is.record('option', {
  /** Groups that stay where they are. */
  fixed: is.optional(is.list(is.text)),
  /** Flat groups at right angles to an axis, such as planes of symmetry, whose nodes stay in their plane. */
  sliding: is.optional(is.list(is.text)),
});
type Holds = is.Infer<typeof holds>;

export const nodesOf = ({ geometry }: Domain, name: string): number[] => [...geometry.space.trace(name).nodes];

/** The least and the greatest of each coordinate. */
export function boxOf(points: number[][]): number[][] {
  return [Math.min, Math.max].map((pick) => points.reduce((end, x) => end.map((own, i) => pick(own, x[i]))));
}

/** For each coordinate, as [node][axis], whether it is held. */
export function heldBy(domain: Domain, points: number[][], { fixed = [], sliding = [] }: Holds): Uint8Array {
  const { dimension } = domain;
  const held = new Uint8Array(points.length * dimension);
  for (const node of fixed.flatMap((name) => nodesOf(domain, name)))
    held.fill(1, node * dimension, (node + 1) * dimension);
  for (const name of sliding) {
    const nodes = nodesOf(domain, name);
    const [low, high] = boxOf(nodes.map((node) => points[node]));
    const size = Math.hypot(...low.map((x, i) => high[i] - x));
    const axes = [...low.keys()].filter((i) => high[i] - low[i] <= 1e-9 * size);
    if (!axes.length) throw new InputError(`The group "${name}" cannot slide: it is not at right angles to an axis.`);
    for (const node of nodes) for (const axis of axes) held[node * dimension + axis] = 1;
  }
  return held;
}

/** The nodes of those boundary facets or sides that are in none of the groups. */
export function otherBoundary(domain: Domain, names: readonly string[]): number[] {
  if ('mesh' in domain) {
    const { mesh } = domain as MeshDomain;
    const pairs = (list: Int32Array): [number, number][] =>
      Array.from({ length: list.length / 2 }, (_, k) => [list[2 * k], list[2 * k + 1]]);
    const named = new Set(names.flatMap((name) => pairs(group(mesh, name).facets).map(String)));
    return pairs(boundaryFacets(mesh)).flatMap((pair) => (named.has(String(pair)) ? [] : facetNodes(mesh, ...pair)));
  }
  const { parts, geometry } = domain as SplineDomain;
  const named = names.flatMap((name) => parts(name));
  return parts('boundary')
    .filter((part) => !named.some(({ patch, side }) => patch === part.patch && side === part.side))
    .flatMap((part) => grevilleSites(geometry.space, part).map(({ node }) => node));
}

// What the boundaries of a two-phase flow hold, and which part is left open.
import { InputError } from '../../../transforms/errors.js';
import { add, dot } from '../../../transforms/math/tensor.js';
import type { Prescribed } from '../../assembly/terms.js';
import { boundaryFacets } from '../../geometry/facets.js';
import {
  areaVector,
  type Facet,
  facetCorners,
  facetsOf,
  groupFacets,
  type Simplices,
} from '../../geometry/space-time/simplices.js';
import { nodesAbove, type Slab } from '../../geometry/space-time/slab.js';
import { prescribedInSpace } from '../../solvers/slabs/step.js';
import type { HeldGroup } from './conditions.js';

export interface Walls {
  all: Facet[];
  /** Those through which the flow is not prescribed. */
  open: Facet[];
  /** The components of nodal vectors that are normal to a slip wall. */
  mirrored: number[];
  prescribed(slab: Slab): Prescribed[];
  /** Refuses a motion that takes a wall at rest through the fluid. */
  checkMotion(start: Simplices, end: Simplices): void;
}

/** The axes along which a facet's normal has a component. */
function axesOf(shape: Simplices, facet: Facet): number[] {
  const n = areaVector(shape, facet);
  return [...n.keys()].filter((i) => Math.abs(n[i]) > 1e-6 * Math.hypot(...n));
}

/**
 * In an enclosed flow, any function of time may be added to the pressure. The space holds one for each time at which all
 * columns have a node, so one column is held at those.
 */
function gaugeNodes(slab: Slab): number[] {
  const counts = new Map<number, number>();
  for (const fraction of slab.fractions) counts.set(fraction, (counts.get(fraction) ?? 0) + 1);
  return nodesAbove(slab, [slab.base.corners[0]]).filter(
    (node) => counts.get(slab.fractions[node]) === slab.base.nodeCount,
  );
}

/** Whether a facet moves along its normal by more than a mesh that slides along a curved wall would. */
function movesAcross(start: Simplices, end: Simplices, facet: Facet): boolean {
  const d = start.dimension;
  const n = add(areaVector(start, facet), areaVector(end, facet));
  const moves = facetCorners(start, facet).map((a) =>
    n.map((_, i) => end.mesh.coordinates[a * d + i] - start.mesh.coordinates[a * d + i]),
  );
  const across = moves.reduce((sum, dx) => sum + dot(dx, n), 0);
  const along = Math.hypot(...moves.flat());
  const size = Math.hypot(...n);
  return Math.abs(across) > size * (0.05 * along + 1e-9 * size ** (1 / (d - 1)));
}

interface Wall extends HeldGroup {
  facets: Facet[];
  /** For each axis, the nodes at which that component of the velocity is held. */
  heldNodes: Set<number>[];
}

function wallOf(shape: Simplices, group: HeldGroup): Wall {
  const { on, slip, components } = group;
  const facets = groupFacets(shape, on);
  const heldNodes = Array.from({ length: shape.dimension }, () => new Set<number>());
  for (const facet of facets) {
    const axes = slip ? axesOf(shape, facet) : (components ?? [...heldNodes.keys()]);
    if (slip && axes.length > 1)
      throw new InputError(`"${on}" cannot slip: it has a facet that is not at right angles to an axis.`);
    for (const a of facetCorners(shape, facet)) for (const i of axes) heldNodes[i].add(a);
  }
  return { ...group, facets, heldNodes };
}

function prescribedOn(slab: Slab, { on, slip, velocity, components, heldNodes }: Wall): Prescribed[] {
  if (!slip) return [prescribedInSpace({ field: 'u', on, value: velocity, components })];
  return heldNodes.flatMap((nodes, i) =>
    nodes.size ? { field: 'u', on: nodesAbove(slab, nodes), components: [i] } : [],
  );
}

function checkMotion(walls: Wall[], start: Simplices, end: Simplices): void {
  if (start === end) return;
  // Of two groups that share a facet, the later one holds.
  const seen = new Set<string>();
  for (const { on, velocity, components, facets } of walls.toReversed())
    for (const facet of facets) {
      if (seen.has(String(facet))) continue;
      seen.add(String(facet));
      const isOpen = components && axesOf(start, facet).some((i) => !components.includes(i));
      if (!velocity && !isOpen && movesAcross(start, end, facet))
        throw new InputError(`The mesh moves the wall "${on}", which is at rest. Give it its velocity.`);
    }
}

export function wallsOf(shape: Simplices, groups: readonly HeldGroup[]): Walls {
  const d = shape.dimension;
  const walls = groups.map((group) => wallOf(shape, group));
  const held = new Uint8Array(shape.nodeCount * d);
  const mirrored: number[] = [];
  for (const { slip, heldNodes } of walls)
    for (const [i, nodes] of heldNodes.entries())
      for (const a of nodes) {
        held[a * d + i] = 1;
        if (slip) mirrored.push(a * d + i);
      }
  const all = facetsOf(shape, boundaryFacets(shape.mesh));
  const open = all.filter((facet) =>
    facetCorners(shape, facet).some((a) => axesOf(shape, facet).some((i) => !held[a * d + i])),
  );
  return {
    all,
    open,
    mirrored,
    prescribed: (slab) => [
      ...walls.flatMap((wall) => prescribedOn(slab, wall)),
      ...(open.length ? [] : [{ field: 'p', on: gaugeNodes(slab) }]),
    ],
    checkMotion: (start, end) => checkMotion(walls, start, end),
  };
}

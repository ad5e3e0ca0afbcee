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
import type { TwoPhaseBoundary } from './options.js';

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

export function wallsOf(shape: Simplices, boundaries: readonly TwoPhaseBoundary[]): Walls {
  const d = shape.dimension;
  const held = new Uint8Array(shape.nodeCount * d);
  const mirrored: number[] = [];
  const parts = boundaries.map((boundary) => {
    const facets = groupFacets(shape, boundary.on);
    const byAxis = Array.from({ length: d }, () => new Set<number>());
    for (const facet of facets) {
      const axes = boundary.slip ? axesOf(shape, facet) : [...byAxis.keys()];
      if (boundary.slip && axes.length > 1)
        throw new InputError(`"${boundary.on}" cannot slip: it has a facet that is not at right angles to an axis.`);
      for (const a of facetCorners(shape, facet))
        for (const i of axes) {
          held[a * d + i] = 1;
          byAxis[i].add(a);
          if (boundary.slip) mirrored.push(a * d + i);
        }
    }
    return { ...boundary, facets, byAxis };
  });
  const all = facetsOf(shape, boundaryFacets(shape.mesh));
  const open = all.filter((facet) =>
    facetCorners(shape, facet).some((a) => axesOf(shape, facet).some((i) => !held[a * d + i])),
  );

  return {
    all,
    open,
    mirrored,
    prescribed: (slab) => [
      ...parts.flatMap(({ on, slip, velocity, byAxis }): Prescribed[] => {
        if (slip)
          return byAxis.flatMap((own, i) =>
            own.size ? { field: 'u', on: nodesAbove(slab, own), components: [i] } : [],
          );
        const value: Prescribed['value'] =
          typeof velocity === 'function' ? (x, { time }) => velocity(x, time) : velocity;
        return [prescribedInSpace({ field: 'u', on, value })];
      }),
      ...(open.length ? [] : [{ field: 'p', on: gaugeNodes(slab) }]),
    ],
    checkMotion(start, end) {
      const named = new Set<string>();
      for (const { on, velocity, facets } of start === end ? [] : parts.toReversed())
        for (const facet of facets) {
          if (named.has(String(facet)) || (named.add(String(facet)) && velocity)) continue;
          const n = add(areaVector(start, facet), areaVector(end, facet));
          const moves = facetCorners(start, facet).map((a) =>
            n.map((_, i) => end.mesh.coordinates[a * d + i] - start.mesh.coordinates[a * d + i]),
          );
          const across = moves.reduce((sum, dx) => sum + dot(dx, n), 0);
          const along = Math.hypot(...moves.flat());
          const size = Math.hypot(...n);
          if (Math.abs(across) > size * (0.05 * along + 1e-9 * size ** (1 / (d - 1))))
            throw new InputError(`The mesh moves the wall "${on}", which is at rest. Give it its velocity.`);
        }
    },
  };
}

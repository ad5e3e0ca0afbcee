// Where a shell's boundary terms act: its facets and corners, sorted by what holds them.
import { InputError } from '../../../transforms/errors.js';
import { memo } from '../../../transforms/memo.js';
import { facetKey } from '../../geometry/facets.js';
import { combinations, flatten } from '../../geometry/grid.js';
import { jointsOf } from '../../geometry/spline/knots.js';
import { sideKey, sideLabel } from '../../geometry/spline/sides.js';
import type { Region } from '../../spaces/space.js';
import { cellsOf } from '../../spaces/spline/groups.js';
import { quadratureBlocks, sideNormal } from '../../spaces/spline/regions.js';
import type { SplineSpace } from '../../spaces/spline/types.js';
import type { ShellSupport } from './options.js';

/** For each component of the displacement and then the rotation, the support that holds it. */
export type Holders = (ShellSupport | undefined)[];

export interface Facet {
  patch: number;
  side: number;
  cell: number;
  holders: Holders;
}

/** One of the two edges that leave a corner of a cell. `sign` is 1 where it starts and −1 where it ends. */
export interface End {
  cell: number;
  side: number;
  xi: number[];
  sign: number;
  holders: Holders;
}

/** Whether each side of a cell runs with its parameter or against it, counter-clockwise. */
export const orientation = [-1, 1, 1, -1];

/** The numbers of the breaks inside a patch, in one direction, at which the space or the geometry may have a kink. */
export function creases({ domain, patches }: SplineSpace, patch: number, axis: number): number[] {
  const { breaks, joints } = domain.cells.grids[patch];
  const rough = [...jointsOf(patches[patch].bases[axis]), ...joints[axis]].filter(({ continuity }) => continuity < 1);
  return breaks[axis].flatMap((u, k) => (rough.some(({ at }) => at === u) ? [k] : []));
}

/** Every facet of the boundary, with what holds it by Nitsche's method. */
export function facetsOf({ domain }: SplineSpace, supports: readonly ShellSupport[], inPlace: boolean): Facet[] {
  const facets = new Map<number, Facet>();
  for (const { patch, side } of domain.topology.boundary)
    for (const cell of cellsOf(domain.cells, { patch, side }))
      facets.set(facetKey(cell, side), { patch, side, cell, holders: [undefined, undefined, undefined, undefined] });
  supports.forEach((support, k) => {
    const { on, components = [0, 1, 2], rotation } = support;
    const held = [...(inPlace ? components : []), ...(rotation === undefined ? [] : [3])];
    if (on === undefined || !held.length) return;
    for (const part of domain.parts(on))
      for (const cell of cellsOf(domain.cells, part)) {
        const { patch, side } = part;
        const facet = side !== undefined && facets.get(facetKey(cell, side));
        if (!facet)
          throw new InputError(
            `Support ${k}: Nitsche's method holds edges of the boundary only, but "${on}" has ${side === undefined ? 'cells' : sideLabel(domain.patches, { patch, side })}.`,
          );
        for (const c of held) facet.holders[c] = support;
      }
  });
  return [...facets.values()];
}

/** The corners of the cells at which patches, or their parts between creases, have theirs. */
function cornersOf(space: SplineSpace): { patch: number; cell: number; xi: number[]; onSides: number[] }[] {
  return space.domain.cells.grids.flatMap(({ first, counts }, patch) => {
    const lines = counts.map((count, axis) =>
      [0, ...creases(space, patch, axis), count].flatMap((line) =>
        [0, 1].map((end) => ({ index: line - end, end })).filter(({ index }) => index >= 0 && index < count),
      ),
    );
    return combinations(lines).map((own) => ({
      patch,
      cell:
        first +
        flatten(
          own.map(({ index }) => index),
          counts,
        ),
      xi: own.map(({ end }) => end),
      onSides: own.flatMap(({ index, end }, axis) => (index === end * (counts[axis] - 1) ? [2 * axis + end] : [])),
    }));
  });
}

/** A corner force is the sum of ± B_nt over the ends that meet there. A corner is held if any of its facets is. */
export function endsOf(space: SplineSpace, facets: Facet[], supports: readonly ShellSupport[]): End[] {
  const { topology, patches } = space.domain;
  const byKey = new Map(facets.map((facet) => [facetKey(facet.cell, facet.side), facet.holders]));
  const poles = new Set(topology.collapsed.map(sideKey));
  const vertices = new Map<number, Holders>();
  return cornersOf(space).flatMap(({ patch, cell, xi, onSides }) => {
    const sides = [xi[0], 2 + xi[1]];
    const touching = sides.map((side) => byKey.get(facetKey(cell, side))?.slice(0, 3) ?? []);
    const pole = onSides.find((side) => poles.has(sideKey({ patch, side })));
    if (pole !== undefined && touching.flat().some(Boolean))
      throw new InputError(
        `An edge ends in ${sideLabel(patches, { patch, side: pole })}, which is a single point and has no corner force. Hold it strongly.`,
      );
    if (pole !== undefined) return [];
    // The one function that does not vanish at a corner tells which corners are joined.
    const { nodes, values } = space.tabulate({ cells: Int32Array.of(cell), perCell: 1, xi: Float64Array.from(xi) }, 0);
    const node = nodes[values.indexOf(Math.max(...values))];
    const holders = memo(vertices, node, () => [undefined, undefined, undefined]);
    for (const own of touching)
      own.forEach((support, c) => {
        if (support && supports.indexOf(support) > supports.indexOf(holders[c]!)) holders[c] = support;
      });
    return sides.map((side, axis) => ({ cell, side, xi, holders, sign: orientation[side] * (1 - 2 * xi[1 - axis]) }));
  });
}

export function facetRegion({ domain }: SplineSpace, facets: Facet[], rule: number): Region {
  const parts = facets.map(({ patch, side, cell }) => ({ patch, side, cells: [cell] }));
  return { name: 'edges', blocks: quadratureBlocks(domain.cells, parts, rule) };
}

export function endRegion(ends: End[]): Region {
  const points = {
    cells: Int32Array.from(ends, ({ cell }) => cell),
    perCell: 1,
    xi: Float64Array.from(ends.flatMap(({ xi }) => xi)),
    normals: Float64Array.from(ends.flatMap(({ side }) => sideNormal(2, side))),
  };
  return { name: 'corners', blocks: [{ sides: [points] }] };
}

/** Groups the items that have equal keys, and so can share one term. */
export function grouped<T>(items: T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    memo(groups, key, () => []).push(item);
  }
  return [...groups.values()];
}

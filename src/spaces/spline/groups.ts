import { InputError, unknownName } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { aPositionTest } from '../../geometry/schemas.js';
import { pointAt } from '../../geometry/spline/evaluate.js';
import { combinations, product, range } from '../../geometry/grid.js';
import { checkGroup, type Multipatch, type PatchGroup, patchGroupShape } from '../../geometry/spline/multipatch.js';
import { allSides, type Side, sideKey, sideLayer, sideNames } from '../../geometry/spline/sides.js';
import type { PatchTopology } from '../../geometry/spline/topology.js';
import { type Cells, parametersIn } from './cells.js';
import type { Part } from './types.js';

type Predicate = (x: number[]) => boolean;

/** Whole patches or sides; the cells whose centre passes; or the boundary facets whose corners and centre all pass. */
export type SplineSelection = PatchGroup | { cells: Predicate } | { facets: Predicate };

/** That there is exactly one key is checked where the group is selected. */
export const aSplineSelection = is.record('key of a group', {
  ...patchGroupShape,
  cells: is.optional(aPositionTest),
  facets: is.optional(aPositionTest),
}) as is.Schema<unknown> as is.Schema<SplineSelection>;

export function cellsOf({ grids }: Cells, { patch, side, cells }: Part): number[] {
  const { first, counts } = grids[patch];
  return cells ?? (side === undefined ? range(product(counts)) : sideLayer(counts, side)).map((cell) => first + cell);
}

const distinctSides = (sides: Side[]) => [...new Map(sides.map((side) => [sideKey(side), side])).values()];

/** Looks groups up by name. The user's names hide the file's, and these hide the built-in ones. */
export function groupFinder(
  { patches, groups }: Multipatch,
  { boundary, collapsed, interfaces, contacts }: PatchTopology,
  cells: Cells,
  glued: boolean,
  selections: Record<string, SplineSelection>,
): (name?: string) => Part[] {
  const dimension = patches[0].degrees.length;
  const whole = patches.map((_, patch): Part => ({ patch }));
  const filter = (parts: Part[], passes: Predicate) =>
    parts.flatMap((part) => {
      const on = (shares: number[]) =>
        combinations(range(dimension).map((axis) => (axis === part.side! >> 1 ? [part.side! & 1] : shares)));
      const probes = part.side === undefined ? [range(dimension).fill(0.5)] : [...on([0.5]), ...on([0, 1])];
      const all = cellsOf(cells, part);
      const kept = all.filter((cell) =>
        probes.every((xi) => passes(pointAt(patches[part.patch], parametersIn(cells, cell, xi).parameters))),
      );
      if (kept.length === all.length) return [part];
      return kept.length ? [{ ...part, cells: kept }] : [];
    });
  // Curves are held and loaded at their joints too. A glued joint is one point, and counts once.
  const joints = () => distinctSides(interfaces.map(({ sides }) => sides[0]));
  const exposed = () => {
    if (dimension > 1) return boundary;
    return glued ? [...boundary, ...joints()] : allSides(patches);
  };
  const select = (name: string, selection: SplineSelection): Part[] => {
    if (
      !['cells', 'facets', 'patches', 'sides'].includes(Object.keys(selection).join()) ||
      !Object.values(selection)[0]
    )
      throw new InputError(`Group "${name}" needs exactly one of cells, facets, patches and sides.`);
    if ('cells' in selection) return filter(whole, selection.cells);
    if ('facets' in selection) return filter(exposed(), selection.facets);
    checkGroup(patches, name, selection);
    return 'sides' in selection ? distinctSides(selection.sides) : [...new Set(selection.patches)].map((k) => whole[k]);
  };

  const names = sideNames.slice(0, 2 * dimension);
  const named = new Map<string, Part[]>([
    ...names.map((name, k) => [name, [...boundary, ...collapsed].filter(({ side }) => side === k)] as const),
    ['boundary', boundary],
    ['interfaces', distinctSides([...interfaces, ...contacts].flatMap(({ sides }) => sides))],
  ]);
  for (const [name, group] of groups) named.set(name, select(name, group));
  for (const [name, selection] of Object.entries(selections)) {
    named.set(name, select(name, selection));
    if (named.get(name)!.length === 0)
      throw new InputError(`Group "${name}" would be empty: nothing passes its test. Compare with a tolerance.`);
  }
  return (name) => {
    if (name === undefined) return whole;
    const found = named.get(name);
    if (found?.length === 0) throw new InputError(`Group "${name}" is empty: this geometry has no such part.`);
    if (found) return found;
    const [, number, side] = /^patch(\d+)(?:\.(\w+))?$/.exec(name) ?? [];
    const patch = Number(number);
    if (patches[patch] && side === undefined) return [{ patch }];
    if (patches[patch] && names.includes(side)) return [{ patch, side: names.indexOf(side) }];
    const last = patches.length > 1 ? ` to patch${patches.length - 1}` : '';
    throw unknownName('group', name, [...named.keys(), `patch0${last}`, 'patch0.left and so on']);
  };
}

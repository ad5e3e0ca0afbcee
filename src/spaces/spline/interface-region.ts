import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import type { Quadrature } from '../../geometry/quadrature.js';
import { aDistance } from '../../geometry/schemas.js';
import { parametersAt, pointAt } from '../../geometry/spline/evaluate.js';
import { combinations, product, unflatten } from '../../geometry/grid.js';
import { across, type Interface, shareOf } from '../../geometry/spline/interfaces.js';
import { mergeBreaks } from '../../geometry/spline/knots.js';
import { projector } from '../../geometry/spline/project.js';
import { alongSide, aSide, boundaryOf, checkSide, type Side, sideLabel } from '../../geometry/spline/sides.js';
import { aRule, type Points, type Region, type Rule } from '../space.js';
import { cellAt } from './cells.js';
import { sideNormal, tensorQuadrature } from './regions.js';
import { aSplineDomain } from './schemas.js';
import type { SplineDomain } from './types.js';

/** Any two sides that touch; with its orientation, a conforming interface needs no projection. */
export type SidePair = Interface | { sides: [Side, Side] };

const aSidePair = is.made<SidePair>(
  'a pair of sides, { sides: [{ patch, side }, { patch, side }] }',
  ({ sides }) => Array.isArray(sides) && sides.length === 2 && sides.every(aSide.accepts),
);

const interfaceOptions = is.record('option', {
  /** How far apart sides that do not conform may be. By default the domain's tolerance. */
  gap: is.optional(aDistance),
});

/** A quadrature point as each side sees it. */
interface Pairing {
  weight: number;
  views: { cell: number; xi: number[]; side: number }[];
}

const ends = (breaks: number[]) => [breaks[0], breaks.at(-1)!];

/** Where to cut the first side at the second's cell boundaries, and the map from its parameters to the second's. */
function correspondence(domain: SplineDomain, pair: SidePair, gap: number) {
  const [a, b] = pair.sides.map(({ patch, side }) => boundaryOf(domain.patches[patch], side));
  const [own, other] = pair.sides.map(({ patch, side }) => alongSide(domain.cells.grids[patch].breaks, side));
  if ('axes' in pair) {
    const cuts = own.map((breaks, k) => {
      const [start, end] = ends(breaks);
      const from = other[pair.axes[k]];
      const moved = from.map((u) => start + (end - start) * shareOf(ends(from), u, pair.reversed[k]));
      return mergeBreaks(breaks, moved);
    });
    const shares = (u: number[]) => u.map((value, k) => shareOf(ends(own[k]), value));
    return { cuts, map: (u: number[]): number[] | undefined => parametersAt(b, across(pair, shares(u))) };
  }
  const ontoFirst = projector(a);
  const ontoSecond = projector(b);
  const vertices = combinations(other).map((v) => ontoFirst(pointAt(b, v)).parameters);
  const cuts = own.map((breaks, k) =>
    mergeBreaks(
      breaks,
      vertices.map((u) => u[k]),
    ),
  );
  // More cuts than the second side has grid lines: those lines are not parameter lines of the first.
  const aligned = cuts.every((breaks, k) => breaks.length - own[k].length <= Math.max(...other.map((t) => t.length)));
  const map = (u: number[]) => {
    const { parameters, distance } = ontoSecond(pointAt(a, u));
    return distance <= gap ? parameters : undefined;
  };
  return { cuts: aligned ? cuts : own, map };
}

/** The rule on each tile between the cuts that both sides cover. */
function pairings(domain: SplineDomain, pair: SidePair, rule: Quadrature, gap: number): Pairing[][] {
  for (const side of pair.sides) checkSide(domain.patches, side, 'An interface');
  const [first, second] = pair.sides;
  const names = pair.sides.map((side) => sideLabel(domain.patches, side)).join(' and ');
  const overlapError = () =>
    new InputError(`The overlap of ${names} does not end on a parameter line, or has a gap above ${gap}.`);
  const { cuts, map } = correspondence(domain, pair, gap);
  /** Points take the cell of their tile's centre if it holds them, which matters to rules with nodes on its edge. */
  const view = ({ patch, side }: Side, u: number[], centre: number[]) => {
    const grid = domain.cells.grids[patch];
    const lift = (v: number[]) => v.toSpliced(side >> 1, 0, ends(grid.breaks[side >> 1])[side & 1]);
    const limits = lift(u).map((value, k) => (value > lift(centre)[k] ? 'left' : 'right'));
    return { ...cellAt(grid, lift(u), limits), side };
  };
  const tiles = combinations(cuts.map((breaks) => breaks.slice(1).map((end, e) => [breaks[e], end])));
  const found = tiles.flatMap((tile) => {
    const at = (s: number[]) => tile.map(([start, end], k) => start + s[k] * (end - start));
    const centre = at([0.5, 0.5]);
    const twin = map(centre);
    if (!twin) {
      if (!rule.points.some((s) => s.every((x) => x > 0 && x < 1) && map(at(s)))) return [];
      throw overlapError();
    }
    const { first: offset, counts, breaks } = domain.cells.grids[first.patch];
    const index = unflatten(view(first, centre, centre).cell - offset, counts);
    const widths = alongSide(
      index.map((e, k) => breaks[k][e + 1] - breaks[k][e]),
      first.side,
    );
    const share = product(tile.map(([start, end], k) => (end - start) / widths[k]));
    const points = rule.points.map((s, q) => {
      const v = map(at(s));
      if (!v) throw overlapError();
      return { weight: share * rule.weights[q], views: [view(first, at(s), centre), view(second, v, twin)] };
    });
    return [points];
  });
  if (found.length === 0) throw new InputError(`There is no interface between ${names}: they are over ${gap} apart.`);
  return found;
}

/**
 * Quadrature that sees both sides, split at the cell boundaries of both. The default is every interface and contact
 * of the domain. Sides that do not conform may be up to `gap` apart.
 */
export function interfaceRegion(
  domain: SplineDomain,
  interfaces: SidePair[] | undefined,
  rule: Rule,
  options: is.Infer<typeof interfaceOptions> = {},
): Region {
  is.check(aSplineDomain, domain, 'The first argument of interfaceRegion');
  is.check(is.optional(is.list(aSidePair)), interfaces, 'The interfaces of interfaceRegion');
  is.check(aRule, rule, 'The rule of interfaceRegion');
  is.check(interfaceOptions, options, 'The options of interfaceRegion');
  const { gap = domain.topology.tolerance } = options;
  const reference = tensorQuadrature(domain.cellDimension - 1, rule);
  const pairs = interfaces ?? [...domain.topology.interfaces, ...domain.topology.contacts];
  const tiles = pairs.flatMap((pair) => pairings(domain, pair, reference, gap));
  const inOneCell = (tile: Pairing[]) => tile.every(({ views }) => views[1].cell === tile[0].views[1].cell);
  const loose = tiles.filter((tile) => !inOneCell(tile)).flatMap((tile) => tile.map((point) => [point]));
  const block = (groups: Pairing[][]) => {
    const all = groups.flat();
    const side = (k: number): Points => ({
      cells: Int32Array.from(groups, ([{ views }]) => views[k].cell),
      perCell: groups[0].length,
      xi: Float64Array.from(all.flatMap(({ views }) => views[k].xi)),
      normals: Float64Array.from(all.flatMap(({ views }) => sideNormal(domain.cellDimension, views[k].side))),
    });
    return { sides: [side(0), side(1)], weights: Float64Array.from(all, ({ weight }) => weight) };
  };
  return { name: 'interfaces', blocks: [tiles.filter(inOneCell), loose].filter(({ length }) => length).map(block) };
}

// One collocation point for each function of a patch's mixed-degree space (Kapl, Kosmač and Vitrih, §4).
import { pointAt } from '../../geometry/spline/evaluate.js';
import { gridIndices, range } from '../../geometry/grid.js';
import { type Basis, breaksOf, greville } from '../../geometry/spline/knots.js';
import { distance } from '../../geometry/points.js';
import { sideKey } from '../../geometry/spline/sides.js';
import type { Site } from '../spline/regions.js';
import type { MixedDegreeSpace } from './mixed-degree.js';

export interface MixedSite extends Site {
  /** For each side of the patch that is boundary, the number of rows between it and the point; else Infinity. */
  depths: number[];
}

export const mixedFamilies = ['greville', 'superconvergent'] as const;
export type MixedFamily = (typeof mixedFamilies)[number];

/** By degree, the positive superconvergent points on [−1, 1], ascending: §4.2. */
const roots: Record<string, number[]> = {
  low: [Math.sqrt(1 / 3)],
  5: [-1, 1].map((sign) => Math.sqrt((6 + sign * Math.sqrt(21)) / 15)),
  9: [0.207279568547803, 0.596305250310311, 0.909873795234601],
};

/**
 * As many superconvergent points as Greville points, in the two outermost cells and between them. Every second inner
 * cell lacks its middle pair; with an even number of cells, the last inner one lacks a single point.
 */
function clustered(basis: Basis, s: number): number[] {
  const isLow = basis.degree === s + 1;
  const positive = roots[isLow ? 'low' : basis.degree];
  const shares = [...positive.map((x) => -x).reverse(), ...positive].map((x) => (1 + x) / 2);
  const breaks = breaksOf(basis);
  const outer = isLow ? s / 2 : (3 * s) / 2;
  const last = breaks.length - 2;
  const lacking = [positive.length - 1, positive.length];
  const inside = range(last + 1).flatMap((e) => {
    const kept = (k: number) => {
      if (e === 0 || e === last) return (e ? shares.length - 1 - k : k) < outer;
      return e % 2 === 1 || !lacking.slice(0, e === last - 1 ? 1 : 2).includes(k);
    };
    return shares.filter((_, k) => kept(k)).map((share) => breaks[e] + share * (breaks[e + 1] - breaks[e]));
  });
  return [breaks[0], ...inside, breaks[last + 1]];
}

/** The abscissae of the low and the high functions. Truncated ones take the high points after the rows, equation (13). */
function abscissae(bases: Basis[], s: number, joined: boolean[], family: MixedFamily): number[][] {
  const [low, high] = bases.map((basis) => (family === 'greville' ? greville(basis) : clustered(basis, s)));
  for (let i = 1; i <= s / 2; i++) {
    if (joined[0]) low[i] = high[s + i];
    if (joined[1]) low[low.length - 1 - i] = high[high.length - 1 - s - i];
  }
  return [low, high];
}

/** The points of an interface are its first side's. Near a vertex, a patch that has them by the boundary comes first. */
export function mixedSites(
  { domain, low, high, joined, smoothness: s }: MixedDegreeSpace,
  family: MixedFamily,
): MixedSite[] {
  const inside: MixedSite[] = [];
  const shared: MixedSite[] = [];
  const second = new Set(domain.topology.interfaces.map(({ sides }) => sideKey(sides[1])));
  joined.forEach((sides, patch) => {
    const lines = [0, 1].map((axis) =>
      abscissae(
        [low, high].map(({ patches }) => patches[patch].bases[axis]),
        s,
        sides.slice(2 * axis, 2 * axis + 2),
        family,
      ),
    );
    for (const level of [0, 1]) {
      const sizes = lines.map((both) => both[level].length);
      for (const index of gridIndices(sizes)) {
        const rows = range(4).map((side) => (side & 1 ? sizes[side >> 1] - 1 - index[side >> 1] : index[side >> 1]));
        const fromInterface = Math.min(...rows.filter((_, side) => sides[side]));
        if (level ? fromInterface > s : fromInterface === 0) continue;
        const parameters = index.map((i, axis) => lines[axis][level][i]);
        const depths = rows.map((row, side) => (sides[side] ? Infinity : row));
        const site = { patch, parameters, depths };
        if (fromInterface === 0 && rows.filter((row) => row < 2).length > 1) shared.push(site);
        else if (fromInterface || !second.has(sideKey({ patch, side: rows.indexOf(0) }))) inside.push(site);
      }
    }
  });
  const placed = shared
    .map((site) => ({
      site,
      x: pointAt(domain.patches[site.patch], site.parameters),
      depth: Math.min(2, ...site.depths),
    }))
    .sort((a, b) => a.depth - b.depth);
  const first = placed.filter(
    ({ x }, k) => placed.findIndex((other) => distance(other.x, x) <= 2 * domain.topology.tolerance) === k,
  );
  return [...inside, ...first.map(({ site }) => site)];
}

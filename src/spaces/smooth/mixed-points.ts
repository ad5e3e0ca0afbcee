// One collocation point for each function of a patch's mixed-degree space (Kapl, Kosmač and Vitrih, §4).
import { pointAt } from '../../geometry/spline/evaluate.js';
import { gridIndices, range } from '../../geometry/spline/grid.js';
import { type Basis, greville } from '../../geometry/spline/knots.js';
import { distance } from '../../geometry/spline/points.js';
import type { Site } from '../spline/regions.js';
import type { MixedDegreeSpace } from './mixed-degree.js';

export interface MixedSite extends Site {
  /** For each side of the patch that is boundary, the number of rows between it and the point; else Infinity. */
  depths: number[];
}

/** The abscissae of the low and the high functions. Truncated ones take the high points after the rows, equation (13). */
function abscissae(bases: Basis[], s: number, joined: boolean[]): number[][] {
  const [low, high] = bases.map(greville);
  for (let i = 1; i <= s / 2; i++) {
    if (joined[0]) low[i] = high[s + i];
    if (joined[1]) low[low.length - 1 - i] = high[high.length - 1 - s - i];
  }
  return [low, high];
}

/** A point that several patches share belongs to the first, or to the first that has it on the boundary. */
export function mixedSites({ domain, low, high, joined, smoothness: s }: MixedDegreeSpace): MixedSite[] {
  const [inside, shared]: MixedSite[][] = [[], []];
  joined.forEach((sides, patch) => {
    const lines = [0, 1].map((axis) =>
      abscissae(
        [low, high].map(({ patches }) => patches[patch].bases[axis]),
        s,
        sides.slice(2 * axis, 2 * axis + 2),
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
        (fromInterface ? inside : shared).push({ patch, parameters, depths });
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

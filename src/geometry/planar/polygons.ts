// Closed polygons, whose last point repeats the first.
import { between } from './curves.js';

const side = (a: number[], b: number[], x: number[]): number =>
  (b[0] - a[0]) * (x[1] - a[1]) - (b[1] - a[1]) * (x[0] - a[0]);

/** Positive if the polygon runs counter-clockwise. */
export const areaOf = (points: number[][]): number =>
  points.slice(1).reduce((sum, x, k) => sum + side(points[0], points[k], x), 0) / 2;

export const encloses = (points: number[][], x: number[]): boolean =>
  points.slice(1).filter((b, k) => b[1] > x[1] !== points[k][1] > x[1] && side(points[k], b, x) > 0 === b[1] > x[1])
    .length %
    2 ===
  1;

/** A point at which the polygons cross or touch themselves or each other. */
export function crossingOf(polygons: number[][][]): number[] | undefined {
  const edges = polygons
    .flatMap((points, loop) =>
      points.slice(1).map((b, k) => {
        const a = points[k];
        return { a, b, loop, k, low: Math.min(a[0], b[0]), high: Math.max(a[0], b[0]) };
      }),
    )
    .sort((e, f) => e.low - f.low);
  for (let i = 0; i < edges.length; i++) {
    const { a, b, loop, k, high } = edges[i];
    for (let j = i + 1; j < edges.length && edges[j].low <= high; j++) {
      const { a: c, b: d } = edges[j];
      if (Math.max(a[1], b[1]) < Math.min(c[1], d[1]) || Math.max(c[1], d[1]) < Math.min(a[1], b[1])) continue;
      const apart = Math.abs(k - edges[j].k);
      if (loop === edges[j].loop && (apart === 1 || apart === polygons[loop].length - 2)) continue;
      const from = side(c, d, a);
      const to = side(c, d, b);
      if (from * to <= 0 && side(a, b, c) * side(a, b, d) <= 0) return between(a, b, from / (from - to) || 0);
    }
  }
  return undefined;
}

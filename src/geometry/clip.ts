// Convex regions of a line or a plane, cut by one another. A region is its corners: two ends, or a polygon's in order.
export type Convex = number[][];

/** Positive if it runs forwards or anticlockwise. */
function signedSize(region: Convex): number {
  if (region.length < 2) return 0;
  const [first] = region;
  if (first.length === 1) return region[1][0] - first[0];
  let twice = 0;
  for (let k = 2; k < region.length; k++) {
    const a = region[k - 1];
    const b = region[k];
    twice += (a[0] - first[0]) * (b[1] - first[1]) - (a[1] - first[1]) * (b[0] - first[0]);
  }
  return twice / 2;
}

/** Its length or area. */
export const sizeOf = (region: Convex): number => Math.abs(signedSize(region));

/** The part in which an affine function is not negative: one pass of Sutherland and Hodgman's method. */
function clipped(region: Convex, level: (x: number[]) => number): Convex {
  const levels = region.map(level);
  const kept: Convex = [];
  region.forEach((x, k) => {
    const next = (k + 1) % region.length;
    if (levels[k] >= 0) kept.push(x);
    if (levels[k] * levels[next] >= 0 || (x.length === 1 && k)) return;
    const share = levels[k] / (levels[k] - levels[next]);
    kept.push(x.map((xi, i) => xi + share * (region[next][i] - xi)));
  });
  return kept;
}

/** For each side, an affine function that is positive towards the inside. */
function sidesOf(region: Convex): ((x: number[]) => number)[] {
  const sense = Math.sign(signedSize(region));
  return region.map((a, k) => {
    const b = region[(k + 1) % region.length];
    if (a.length === 1) return (x) => (b[0] - a[0]) * (x[0] - a[0]);
    return (x) => sense * ((b[0] - a[0]) * (x[1] - a[1]) - (b[1] - a[1]) * (x[0] - a[0]));
  });
}

export const intersection = (region: Convex, cover: Convex): Convex => sidesOf(cover).reduce(clipped, region);

/** What the cover leaves of a region, in convex pieces. Some may have no size. */
export function difference(region: Convex, cover: Convex): Convex[] {
  let rest = region;
  return sidesOf(cover).map((level) => {
    const outside = clipped(rest, (x) => -level(x));
    rest = clipped(rest, level);
    return outside;
  });
}

/** A segment as it is, or a fan of triangles. */
export const simplices = (region: Convex): Convex[] =>
  region[0].length === 1 ? [region] : region.slice(2).map((corner, k) => [region[0], region[k + 1], corner]);

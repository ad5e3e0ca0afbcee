// The point of a zero level that is nearest to each node.
import type { Patch } from './cut.js';
import type { Simplices } from './simplices.js';

export interface ClosestPoints {
  distances: Float64Array;
  /** A nodal function's value at each node's nearest point. */
  valuesOf(nodal: Float64Array): Float64Array;
}

/** (a − o) · (b − o) */
function dotFrom(o: number[], a: number[], b: number[]): number {
  let sum = 0;
  for (let i = 0; i < o.length; i++) sum += (a[i] - o[i]) * (b[i] - o[i]);
  return sum;
}

function onSegment(a: number[], b: number[], x: number[]): number {
  return Math.max(0, Math.min(1, dotFrom(a, b, x) / dotFrom(a, b, b) || 0));
}

function squaredDistance(points: number[][], weights: number[], x: number[]): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) {
    let gap = x[i];
    for (let k = 0; k < points.length; k++) gap -= weights[k] * points[k][i];
    sum += gap * gap;
  }
  return sum;
}

/** The barycentric coordinates of the point of a segment or triangle that is nearest to x. */
function nearest(points: number[][], x: number[]): number[] {
  const [a, b, c] = points;
  const s = onSegment(a, b, x);
  if (!c) return [1 - s, s];
  const bb = dotFrom(a, b, b);
  const bc = dotFrom(a, b, c);
  const cc = dotFrom(a, c, c);
  const bx = dotFrom(a, b, x);
  const cx = dotFrom(a, c, x);
  const gram = bb * cc - bc * bc;
  const v = (cc * bx - bc * cx) / gram;
  const w = (bb * cx - bc * bx) / gram;
  if (gram > 1e-12 * bb * cc && v >= 0 && w >= 0 && v + w <= 1) return [1 - v - w, v, w];
  const t = onSegment(b, c, x);
  const r = onSegment(c, a, x);
  // prettier-ignore
  const edges = [[1 - s, s, 0], [0, 1 - t, t], [r, 0, 1 - r]];
  const squares = edges.map((weights) => squaredDistance(points, weights, x));
  return edges[squares.indexOf(Math.min(...squares))];
}

/** Every patch is a candidate; a sphere round each rules out most. There must be at least one. */
export function closestPointsOn(
  { mesh, dimension: d, nodeCount, corners }: Simplices,
  patches: readonly Patch[],
): ClosestPoints {
  const centres = new Float64Array(patches.length * d);
  const radii = new Float64Array(patches.length);
  patches.forEach(({ points }, k) => {
    const centre = points[0].map((_, i) => points.reduce((sum, x) => sum + x[i] / d, 0));
    centres.set(centre, k * d);
    radii[k] = Math.sqrt(Math.max(...points.map((x) => dotFrom(centre, x, x))));
  });
  const distances = new Float64Array(nodeCount);
  const closest: { patch: Patch; weights: number[] }[] = [];
  const x = new Array<number>(d).fill(0);
  const squares = new Float64Array(patches.length);
  for (let node = 0; node < nodeCount; node++) {
    for (let i = 0; i < d; i++) x[i] = mesh.coordinates[node * d + i];
    let least = Infinity;
    for (let k = 0; k < patches.length; k++) {
      let square = 0;
      for (let i = 0; i < d; i++) square += (x[i] - centres[k * d + i]) ** 2;
      squares[k] = square;
      if (square < least) least = square;
    }
    // A centre lies on its patch, and so bounds the distance.
    let bound = Math.sqrt(least) * (1 + 1e-9);
    let best = Infinity;
    for (let k = 0; k < patches.length; k++) {
      if (squares[k] > (bound + radii[k]) ** 2) continue;
      const weights = nearest(patches[k].points, x);
      const distance = Math.sqrt(squaredDistance(patches[k].points, weights, x));
      if (distance < best) {
        bound = distance;
        best = distance;
        closest[node] = { patch: patches[k], weights };
      }
    }
    distances[node] = best;
  }
  const valuesOf = (nodal: Float64Array): Float64Array =>
    distances.map((_, node) => {
      const { patch, weights } = closest[node];
      let sum = 0;
      for (let k = 0; k < d; k++)
        for (let a = 0; a <= d; a++) sum += weights[k] * patch.weights[k][a] * nodal[corners[patch.cell * (d + 1) + a]];
      return sum;
    });
  return { distances, valuesOf };
}

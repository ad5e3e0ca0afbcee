// The zero level of a piecewise linear function, and the part of the mesh where it is negative. Both are exact.
import { factorial } from '../../../transforms/math/series.js';
import { det } from '../../../transforms/math/tensor.js';
import type { Simplices } from './simplices.js';

/** A segment or triangle of the zero level. */
export interface Patch {
  cell: number;
  /** Its corners, by their barycentric coordinates in the cell, and by their positions. */
  weights: number[][];
  points: number[][];
  size: number;
}

export interface Cut {
  patches: Patch[];
  /** For each node, the integral of its basis function over the negative part. */
  shares: Float64Array;
  volume: number;
  surface: number;
}

interface Corner {
  weights: number[];
  value: number;
  /** Whether it was made on the zero level. A node whose value is zero counts as positive. */
  root: boolean;
}

const along = (a: number[], b: number[], s: number): number[] => a.map((x, i) => x + s * (b[i] - x));

/** Splits a simplex at the root on an edge until no edge has one, and visits the negative pieces. */
function split(corners: Corner[], share: number, visit: (corners: Corner[], share: number) => void): void {
  const low = corners.findIndex(({ value }) => value < 0);
  const high = corners.findIndex(({ value, root }) => value >= 0 && !root);
  if (low < 0) return;
  if (high < 0) return visit(corners, share);
  const s = corners[low].value / (corners[low].value - corners[high].value);
  const root = { weights: along(corners[low].weights, corners[high].weights, s), value: 0, root: true };
  split(corners.with(high, root), s * share, visit);
  split(corners.with(low, root), (1 - s) * share, visit);
}

function sizeOf([first, ...rest]: number[][]): number {
  const edges = rest.map((x) => x.map((xi, i) => xi - first[i]));
  const gram = edges.map((a) => edges.map((b) => a.reduce((sum, x, i) => sum + x * b[i], 0)));
  return Math.sqrt(Math.max(0, det(gram))) / factorial(edges.length);
}

export function cutOf(
  { mesh, dimension: d, corners, volumes, cellCount, nodeCount }: Simplices,
  phi: Float64Array,
): Cut {
  const patches = [] as Patch[];
  const shares = new Float64Array(nodeCount);
  for (let cell = 0; cell < cellCount; cell++) {
    const at = cell * (d + 1);
    let negative = 0;
    for (let a = 0; a <= d; a++) if (phi[corners[at + a]] < 0) negative++;
    if (negative > d) for (let a = 0; a <= d; a++) shares[corners[at + a]] += volumes[cell] / (d + 1);
    if (negative > d || !negative) continue;

    const nodes = [...corners.subarray(at, at + d + 1)];
    const whole = nodes.map((node) => ({
      weights: nodes.map((other) => Number(other === node)),
      value: phi[node],
      root: false,
    }));
    split(whole, volumes[cell], (piece, volume) => {
      for (const { weights } of piece) for (let a = 0; a <= d; a++) shares[nodes[a]] += (weights[a] * volume) / (d + 1);
      const weights = piece.filter(({ root }) => root).map((corner) => corner.weights);
      if (weights.length < d) return;
      const points = weights.map((own) =>
        Array.from({ length: d }, (_, i) => own.reduce((x, w, a) => x + w * mesh.coordinates[nodes[a] * d + i], 0)),
      );
      patches.push({ cell, weights, points, size: sizeOf(points) });
    });
  }
  const volume = shares.reduce((sum, x) => sum + x, 0);
  const surface = patches.reduce((sum, { size }) => sum + size, 0);
  return { patches, shares, volume, surface };
}

/** The mean of nodal values over the negative part, by component. */
export function meanInside({ shares, volume }: Cut, values: Float64Array): number[] {
  const width = values.length / shares.length;
  return Array.from(
    { length: width },
    (_, c) => shares.reduce((sum, share, a) => sum + share * values[a * width + c], 0) / volume,
  );
}

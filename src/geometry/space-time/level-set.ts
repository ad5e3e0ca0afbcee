// Reinitialisation and volume correction of a level set between slabs, and its curvature.
import { type Cut, cutOf } from './cut.js';
import type { ClosestPoints } from './distance.js';
import { cellGradients, nodalMeans, type Simplices } from './simplices.js';

const clamp = (x: number, limit: number): number => Math.max(-limit, Math.min(limit, x));

/** The gradient at the nodes, as [node][axis], and its length. */
export function nodalSlopes(shape: Simplices, phi: Float64Array): { slopes: Float64Array; lengths: Float64Array } {
  const d = shape.dimension;
  const slopes = nodalMeans(shape, cellGradients(shape, phi));
  const lengths = phi.map((_, a) => Math.hypot(slopes[a * d], slopes[a * d + 1], d > 2 ? slopes[a * d + 2] : 0));
  return { slopes, lengths };
}

/** How far the cut cells reach across the zero level: the root of the mean square over it. */
export function thicknessOf(shape: Simplices, phi: Float64Array, { patches, surface }: Cut): number {
  const { dimension: d, corners } = shape;
  const gradients = cellGradients(shape, phi);
  let sum = 0;
  for (const { cell, size } of patches) {
    const values = Array.from(corners.subarray(cell * (d + 1), (cell + 1) * (d + 1)), (a) => phi[a]);
    sum +=
      size *
      ((Math.max(...values) - Math.min(...values)) / Math.hypot(...gradients.subarray(cell * d, (cell + 1) * d))) ** 2;
  }
  return Math.sqrt(sum / surface);
}

/**
 * The distance to the polygonal zero level would move that by O(κh²) in each call, as curvature flow does. So nodes near
 * it are only divided by the slope at their nearest point, which leaves a distance as it is. From 1 to 2.5 times the
 * thickness h, that gives way to the distance itself.
 */
export function reinitialised(
  shape: Simplices,
  phi: Float64Array,
  { distances, valuesOf }: ClosestPoints,
  h: number,
): Float64Array {
  const slopes = valuesOf(nodalSlopes(shape, phi).lengths);
  return phi.map((value, a) => {
    const distance = value < 0 ? -distances[a] : distances[a];
    const s = Math.max(0, Math.min(1, (distances[a] / h - 1) / 1.5));
    return distance + (1 - s * s * (3 - 2 * s)) * clamp(value / slopes[a] - distance || 0, h / 4);
  });
}

/** Adds the constant that gives the negative part a volume, as far as `limit` allows. φ must be near to a distance. */
export function withVolume(
  shape: Simplices,
  phi: Float64Array,
  volume: number,
  limit: number,
): { phi: Float64Array; cut: Cut } {
  let found = { phi, cut: cutOf(shape, phi) };
  for (let k = 0, shift = 0; k < 8 && Math.abs(found.cut.volume - volume) > 1e-9 * volume; k++) {
    shift = clamp(shift + (found.cut.volume - volume) / found.cut.surface || 0, limit);
    const shifted = phi.map((value) => value + shift);
    const cut = cutOf(shape, shifted);
    if (!cut.surface) break;
    found = { phi: shifted, cut };
  }
  return found;
}

/**
 * ∇·n at each node's nearest point of the zero level, as far as cells of the thickness h resolve it. `mirrored` lists the
 * components of nodal vectors that a plane of symmetry makes zero.
 */
export function curvatureOf(
  shape: Simplices,
  phi: Float64Array,
  closest: ClosestPoints,
  h: number,
  mirrored: readonly number[],
): Float64Array {
  const d = shape.dimension;
  const { slopes } = nodalSlopes(shape, phi);
  for (const k of mirrored) slopes[k] = 0;
  for (let k = 0; k < slopes.length; k += d) {
    const length = Math.hypot(slopes[k], slopes[k + 1], d > 2 ? slopes[k + 2] : 0) || 1;
    for (let i = 0; i < d; i++) slopes[k + i] /= length;
  }
  const gradients = cellGradients(shape, slopes);
  const divergence = shape.volumes.map((_, cell) => {
    let sum = 0;
    for (let i = 0; i < d; i++) sum += gradients[(cell * d + i) * d + i];
    return sum;
  });
  return closest.valuesOf(nodalMeans(shape, divergence)).map((kappa) => clamp(kappa, (d - 1) / h));
}

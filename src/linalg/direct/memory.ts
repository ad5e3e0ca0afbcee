import { totalmem } from 'node:os';
import { TooLargeError } from '../../../transforms/errors.js';
import type { SparsePattern } from '../sparse.js';

/** Counts of numbers, if no pivot is delayed. */
export interface MemoryEstimate {
  /** In one triangular factor. */
  factorEntries: number;
  /** The peak of the open front and the waiting Schur complements. */
  workEntries: number;
  /** In all frontal matrices together. */
  frontEntries: number;
  triangles: number;
}

/** What a 32-bit WebAssembly memory holds. */
export const WORKSPACE_BYTES = 2 ** 32 - 2 ** 16;
/** A memory cannot shrink, so one that has grown beyond this is let go. */
export const KEPT_BYTES = 2 ** 28;
const LONGEST_ARRAY = 2 ** 31 - 1;

export const triangleEntries = (pivots: number, size: number): number => pivots * size - (pivots * (pivots + 1)) / 2;
export const blockEntries = (size: number, symmetric: boolean): number =>
  symmetric ? (size * (size + 1)) / 2 : size * size;

export function estimateMemory(
  parent: Int32Array,
  pivots: Int32Array,
  sizes: Int32Array,
  symmetric: boolean,
): MemoryEstimate {
  const fromChildren = new Float64Array(parent.length);
  let factorEntries = 0;
  let workEntries = 0;
  let frontEntries = 0;
  let stack = 0;
  for (let s = 0; s < parent.length; s++) {
    factorEntries += triangleEntries(pivots[s], sizes[s]);
    frontEntries += blockEntries(sizes[s], symmetric);
    workEntries = Math.max(workEntries, stack + sizes[s] * (sizes[s] + 400));
    const complement = blockEntries(sizes[s] - pivots[s], symmetric);
    stack += complement - fromChildren[s];
    if (parent[s] >= 0) fromChildren[parent[s]] += complement;
  }
  return { factorEntries, workEntries, frontEntries, triangles: symmetric ? 1 : 2 };
}

const formatBytes = (bytes: number): string =>
  bytes >= 2 ** 30 ? `${(bytes / 2 ** 30).toFixed(1)} GiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;

export const tooLarge = (what: string, bytes: number, limit: number): TooLargeError =>
  new TooLargeError(
    `The problem is too large for the embedded solver: ${what} would need about ${formatBytes(bytes)}, ` +
      `and ${formatBytes(limit)} can be used. Run with --solver petsc, or use a coarser mesh.`,
  );

let machineBytes: number | undefined;

export function checkMemory(estimate: MemoryEstimate, pattern: SparsePattern, limit?: number): void {
  machineBytes ??= 0.85 * Math.min(totalmem(), process.constrainedMemory() || Infinity);
  limit ??= machineBytes;
  const { factorEntries, workEntries, triangles } = estimate;
  const bytes = 8 * (triangles * factorEntries + workEntries) + 32 * pattern.indices.length;
  if (bytes > limit) throw tooLarge(`factorising ${pattern.rows} unknowns`, bytes, limit);
  if (8 * workEntries > WORKSPACE_BYTES) throw tooLarge('its WebAssembly workspace', 8 * workEntries, WORKSPACE_BYTES);
  if (factorEntries > LONGEST_ARRAY) throw tooLarge('one triangular factor', 8 * factorEntries, 8 * LONGEST_ARRAY);
}

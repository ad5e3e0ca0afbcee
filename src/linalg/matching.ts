import { SingularMatrixError } from './contract.js';
import { Heap } from './ordering/heap.js';
import type { SparsePattern } from './sparse.js';

export interface Matching {
  /** The column of each row. */
  matched: Int32Array;
  /** Dual variables: cost − u[i] − v[j] is never negative, and at most `TIE` on the matching. */
  u: Float64Array;
  v: Float64Array;
}

/** Costs this close count as equal. A scaling needs no more, and the searches of an exact matching grow long. */
const TIE = 1;
/** Added for each step, so that among ties the search runs breadth first. */
const STEP = 1e-9;

/**
 * A perfect matching of nearly least cost, by shortest augmenting paths (Duff and Koster 2001). An infinite cost means no
 * entry. Without a perfect matching the matrix is singular whatever its values.
 */
export function cheapestMatching({ rows: n, offsets, indices }: SparsePattern, cost: Float64Array): Matching {
  const u = new Float64Array(n).fill(Infinity);
  const v = new Float64Array(n).fill(Infinity);
  const matched = new Int32Array(n).fill(-1);
  const owner = new Int32Array(n).fill(-1);
  for (let i = 0; i < n; i++) {
    for (let k = offsets[i]; k < offsets[i + 1]; k++) if (cost[k] < u[i]) u[i] = cost[k];
    if (u[i] === Infinity) throw new SingularMatrixError(i);
    for (let k = offsets[i]; k < offsets[i + 1]; k++) v[indices[k]] = Math.min(v[indices[k]], cost[k] - u[i]);
  }
  if (v.includes(Infinity)) throw new SingularMatrixError(v.indexOf(Infinity));
  for (const diagonalOnly of [true, false])
    for (let i = 0; i < n; i++)
      for (let k = offsets[i]; k < offsets[i + 1] && matched[i] < 0; k++) {
        const j = indices[k];
        if ((j === i || !diagonalOnly) && owner[j] < 0 && cost[k] - u[i] - v[j] <= TIE) {
          matched[i] = j;
          owner[j] = i;
        }
      }

  const distance = new Float64Array(n).fill(Infinity);
  const from = new Int32Array(n);
  const heap = new Heap(n);
  for (let root = 0; root < n; root++) {
    if (matched[root] >= 0) continue;
    const touched: number[] = [];
    let end = -1;
    let shortest = Infinity;
    for (let i = root, reached = 0; reached < shortest;) {
      for (let k = offsets[i]; k < offsets[i + 1]; k++) {
        const j = indices[k];
        const slack = cost[k] - u[i] - v[j];
        const d = reached + (slack > TIE ? slack : STEP);
        if (d >= distance[j] || d >= shortest) continue;
        if (distance[j] === Infinity) touched.push(j);
        distance[j] = d;
        from[j] = i;
        if (owner[j] >= 0) heap.set(j, d);
        else {
          end = j;
          shortest = d;
        }
      }
      if (!heap.size) break;
      const j = heap.pop();
      i = owner[j];
      reached = distance[j];
    }
    if (end < 0) throw new SingularMatrixError(owner[root] < 0 ? root : owner.indexOf(-1));
    heap.clear();
    u[root] += shortest;
    for (const j of touched) {
      if (distance[j] < shortest) {
        u[owner[j]] += shortest - distance[j];
        v[j] -= shortest - distance[j];
      }
      distance[j] = Infinity;
    }
    // Augment the matching along the path, from its free column back to the root.
    for (let j = end; j >= 0;) {
      const i = from[j];
      const next = matched[i];
      owner[j] = i;
      matched[i] = j;
      j = next;
    }
  }
  return { matched, u, v };
}

import type { Graph } from './graph.js';
import { Heap } from './heap.js';

/** A vertex lies on side 0, on side 1, or in the separator. */
export const SEPARATOR = 2;

/** The largest share of the weight that one side may take. */
const LARGEST_SHARE = 0.66;

/** Small for a light separator between sides of like weight. */
function separatorCost(a: number, b: number, separator: number): number {
  const all = a + b + separator;
  const excess = Math.max(0, Math.max(a, b) - LARGEST_SHARE * all);
  return (separator + 1e-3) * (1 + ((a - b) / all) ** 2) + 4 * excess;
}

/**
 * Improves a vertex separator in place and returns its cost. A pass moves separator vertices to one side, which pulls
 * their neighbours from the other side in, and keeps the best state met (Ashcraft and Liu 1994; Karypis and Kumar 1998).
 */
export function refine(graph: Graph, side: Uint8Array, heap = new Heap(graph.size)): number {
  const { size, offsets, neighbours, weights } = graph;
  const sums = [0, 0, 0];
  let boundary: number[] = [];
  for (let v = 0; v < size; v++) {
    sums[side[v]] += weights[v];
    if (side[v] === SEPARATOR) boundary.push(v);
  }
  /** By how much a vertex's move would make the separator heavier. */
  const loss = new Int32Array(size);
  let best = separatorCost(sums[0], sums[1], sums[2]);

  const place = (v: number, to: number): void => {
    sums[side[v]] -= weights[v];
    side[v] = to;
    sums[to] += weights[v];
  };

  let to = sums[0] < sums[1] ? 0 : 1;
  /** The passes in a row that brought no improvement. */
  let idle = 0;
  for (let pass = 0; idle < 2 && pass < 20; pass++) {
    const from = 1 - to;
    for (const v of boundary) {
      let sum = -weights[v];
      for (let k = offsets[v], end = offsets[v + 1]; k < end; k++)
        if (side[neighbours[k]] === from) sum += weights[neighbours[k]];
      loss[v] = sum;
      heap.set(v, sum);
    }
    /** Vertices that left the separator, and as ~v those that entered it. */
    const moves: number[] = [];
    const patience = Math.min(2 * boundary.length, 400);
    let kept = 0;
    for (let fruitless = 0; heap.size && fruitless < patience; fruitless++) {
      const v = heap.pop();
      place(v, to);
      moves.push(v);
      for (let k = offsets[v], end = offsets[v + 1]; k < end; k++) {
        const u = neighbours[k];
        if (side[u] !== from) continue;
        place(u, SEPARATOR);
        moves.push(~u);
        let sum = -weights[u];
        for (let q = offsets[u], last = offsets[u + 1]; q < last; q++) {
          const w = neighbours[q];
          if (side[w] === from) sum += weights[w];
          else if (side[w] === SEPARATOR) {
            loss[w] -= weights[u];
            heap.set(w, loss[w]);
          }
        }
        loss[u] = sum;
        heap.set(u, sum);
      }
      const cost = separatorCost(sums[0], sums[1], sums[2]);
      if (cost < best) {
        best = cost;
        kept = moves.length;
        fruitless = -1;
      } else if (cost > 1.5 * best) break;
    }
    heap.clear();
    while (moves.length > kept) {
      const move = moves.pop()!;
      if (move < 0) place(~move, from);
      else place(move, SEPARATOR);
    }
    for (const move of moves) if (move < 0) boundary.push(~move);
    if (kept) boundary = boundary.filter((v) => side[v] === SEPARATOR);
    idle = kept ? 0 : idle + 1;
    to = from;
  }
  return best;
}

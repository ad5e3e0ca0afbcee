import { type Graph, inversePermutation } from './graph.js';

/** An elimination tree. Vertex `order[k]` is node k, and the nodes are in postorder. */
export interface EliminationTree {
  order: Int32Array;
  /** −1 at a root. */
  parent: Int32Array;
  /** The weight of the rows in each node's columns of L, its own included. */
  counts: Int32Array;
  /** Of a Cholesky factorisation. */
  flops: number;
}

/** The nodes of a forest, children first, given that every parent is numbered after its children. */
export function postorder(parent: Int32Array): Int32Array {
  const n = parent.length;
  const sizes = new Int32Array(n).fill(1);
  for (let k = 0; k < n; k++) if (parent[k] >= 0) sizes[parent[k]] += sizes[k];
  const order = new Int32Array(n);
  // `free[k + 1]` is the last place not yet given out below node k.
  const free = new Int32Array(n + 1);
  free[0] = n - 1;
  for (let k = n - 1; k >= 0; k--) {
    const place = free[parent[k] + 1];
    free[parent[k] + 1] -= sizes[k];
    free[k + 1] = place - 1;
    order[place] = k;
  }
  return order;
}

/** Liu (1990), with path compression. */
function parents({ size, offsets, neighbours }: Graph, order: Int32Array): Int32Array {
  const position = inversePermutation(order);
  const parent = new Int32Array(size).fill(-1);
  const ancestor = new Int32Array(size).fill(-1);
  for (let k = 0; k < size; k++)
    for (let q = offsets[order[k]]; q < offsets[order[k] + 1]; q++)
      for (let i = position[neighbours[q]]; i >= 0 && i < k;) {
        const next = ancestor[i];
        ancestor[i] = k;
        if (next < 0) parent[i] = k;
        i = next;
      }
  return parent;
}

/** Σ (rows − j)² over the first `pivots` columns of a front. */
export const frontFlops = (pivots: number, rows: number): number =>
  pivots * (rows * (rows - pivots) + (pivots * pivots) / 3);

/**
 * Row i of L is the union of the paths from its entries in A up to i. Its weight is added at each entry and taken off
 * where two consecutive paths meet, so that sums over subtrees are the column counts (Gilbert, Ng and Peyton 1994).
 */
export function eliminationTree(graph: Graph, anyOrder: Int32Array): EliminationTree {
  const { size, offsets, neighbours, weights } = graph;
  const unsorted = parents(graph, anyOrder);
  const post = postorder(unsorted);
  const renumbered = inversePermutation(post);
  const order = post.map((k) => anyOrder[k]);
  const parent = post.map((k) => (unsorted[k] < 0 ? -1 : renumbered[unsorted[k]]));
  const position = inversePermutation(order);
  const counts = new Int32Array(size);
  const previous = new Int32Array(size).fill(-1);
  const link = new Int32Array(size).fill(-1);
  let flops = 0;
  for (let j = 0; j < size; j++) {
    const v = order[j];
    if (previous[j] < 0) counts[j] += weights[v];
    for (let q = offsets[v]; q < offsets[v + 1]; q++) {
      const i = position[neighbours[q]];
      if (i < j) continue;
      counts[j] += weights[neighbours[q]];
      let meeting = previous[i];
      if (meeting >= 0) {
        while (link[meeting] >= 0) meeting = link[meeting];
        for (let k = previous[i], next; k !== meeting; k = next) {
          next = link[k];
          link[k] = meeting;
        }
        counts[meeting] -= weights[neighbours[q]];
      }
      previous[i] = j;
    }
    link[j] = parent[j];
    if (parent[j] >= 0) counts[parent[j]] += counts[j] - weights[v];
    flops += frontFlops(weights[v], counts[j]);
  }
  return { order, parent, counts, flops };
}

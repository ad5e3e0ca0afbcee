import { accumulate, groupBy } from '../sparse.js';

/** Undirected, without loops. A vertex stands for `weights[v]` unknowns. */
export interface Graph {
  size: number;
  offsets: Int32Array;
  neighbours: Int32Array;
  weights: Int32Array;
}

export function total(values: Int32Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

export function inversePermutation(order: Int32Array): Int32Array {
  const position = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) position[order[k]] = k;
  return position;
}

/** The graph of A + Aᵀ, where A has the entries (rows[k], columns[k]). */
export function adjacency(size: number, rows: Int32Array, columns: Int32Array): Graph {
  const starts = new Int32Array(size + 1);
  for (let k = 0; k < rows.length; k++) {
    starts[rows[k] + 1]++;
    starts[columns[k] + 1]++;
  }
  const next = accumulate(starts).slice();
  const neighbours = new Int32Array(starts[size]);
  for (let k = 0; k < rows.length; k++) {
    neighbours[next[rows[k]]++] = columns[k];
    neighbours[next[columns[k]]++] = rows[k];
  }
  const offsets = new Int32Array(size + 1);
  const seen = new Int32Array(size).fill(-1);
  for (let v = 0, count = 0; v < size; v++) {
    seen[v] = v;
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      const u = neighbours[k];
      if (seen[u] !== v) neighbours[count++] = u;
      seen[u] = v;
    }
    offsets[v + 1] = count;
  }
  return { size, offsets, neighbours, weights: new Int32Array(size).fill(1) };
}

/** Merges the vertices of each group. `strengths` sums those of the merged edges, which are 1 unless given. */
export function contract(
  graph: Graph,
  group: Int32Array,
  size: number,
  given?: Int32Array,
): Graph & { strengths: Int32Array } {
  const { offsets: starts, members } = groupBy(group, size);
  const { offsets: fineOffsets, neighbours: fine } = graph;
  const offsets = new Int32Array(size + 1);
  const neighbours = new Int32Array(fineOffsets[graph.size]);
  const strengths = new Int32Array(neighbours.length);
  const weights = new Int32Array(size);
  const slot = new Int32Array(size).fill(-1);
  for (let g = 0, count = 0; g < size; g++) {
    const first = count;
    for (let q = starts[g]; q < starts[g + 1]; q++) {
      const v = members[q];
      weights[g] += graph.weights[v];
      for (let k = fineOffsets[v], end = fineOffsets[v + 1]; k < end; k++) {
        const h = group[fine[k]];
        if (h === g) continue;
        if (slot[h] < first) {
          slot[h] = count;
          neighbours[count++] = h;
        }
        strengths[slot[h]] += given ? given[k] : 1;
      }
    }
    offsets[g + 1] = count;
  }
  return { size, offsets, neighbours, weights, strengths };
}

/** Merges vertices with equal closed neighbourhoods, such as the components at one node (Ashcraft 1995). */
export function compress(graph: Graph): { graph: Graph; group: Int32Array } {
  const { size, offsets, neighbours } = graph;
  const hash = new Int32Array(size);
  for (let v = 0; v < size; v++) {
    let sum = Math.imul(v, v + 40503);
    for (let k = offsets[v]; k < offsets[v + 1]; k++) sum = (sum + Math.imul(neighbours[k], neighbours[k] + 40503)) | 0;
    hash[v] = sum;
  }
  const group = new Int32Array(size).fill(-1);
  const near = new Int32Array(size).fill(-1);
  let count = 0;
  for (let v = 0; v < size; v++) {
    if (group[v] >= 0) continue;
    group[v] = count++;
    near[v] = v;
    for (let k = offsets[v]; k < offsets[v + 1]; k++) near[neighbours[k]] = v;
    for (let k = offsets[v]; k < offsets[v + 1]; k++) {
      const u = neighbours[k];
      if (hash[u] !== hash[v] || group[u] >= 0 || offsets[u + 1] - offsets[u] !== offsets[v + 1] - offsets[v]) continue;
      let q = offsets[u];
      while (q < offsets[u + 1] && near[neighbours[q]] === v) q++;
      if (q === offsets[u + 1]) group[u] = group[v];
    }
  }
  return { graph: count < size ? contract(graph, group, count) : graph, group };
}

/** The graph induced by `vertices`. `local` is scratch, −1 everywhere before and after. */
export function subgraph(graph: Graph, vertices: Int32Array, local: Int32Array): Graph {
  const size = vertices.length;
  const { offsets: starts, neighbours: all } = graph;
  const weights = new Int32Array(size);
  let room = 0;
  for (let i = 0; i < size; i++) {
    const v = vertices[i];
    local[v] = i;
    weights[i] = graph.weights[v];
    room += starts[v + 1] - starts[v];
  }
  const offsets = new Int32Array(size + 1);
  const neighbours = new Int32Array(room);
  for (let i = 0, count = 0; i < size; i++) {
    for (let k = starts[vertices[i]], end = starts[vertices[i] + 1]; k < end; k++)
      if (local[all[k]] >= 0) neighbours[count++] = local[all[k]];
    offsets[i + 1] = count;
  }
  for (let i = 0; i < size; i++) local[vertices[i]] = -1;
  return { size, offsets, neighbours, weights };
}

import { groupBy } from '../sparse.js';
import { type Graph, total } from './graph.js';
import { Heap } from './heap.js';

/**
 * An elimination order by approximate minimum degree on the quotient graph (Amestoy, Davis and Duff 1996), scored by
 * the mean fill that the degree implies (Rothberg and Eisenstat 1998). Vertices go stage by stage, so the leaves of a
 * dissection are ordered with their separators in view. An eliminated vertex becomes an element: a clique.
 */
export function minimumDegree(graph: Graph, stage: Int32Array, stageCount: number): Int32Array {
  const { size, offsets } = graph;
  const ints = (): Int32Array => new Int32Array(size);
  // A variable lists its elements, then its variables. The list never outgrows its first place.
  const lists = graph.neighbours.slice(0, offsets[size]);
  const length = ints();
  const elementCount = ints();
  const degree = ints();
  const clique = ints();
  /** 0 once eliminated or merged. */
  const weight = graph.weights.slice();
  const elementStart = ints();
  const elementEnd = ints();
  /** 0 once the element is absorbed. */
  const elementWeight = ints();
  /** The weight of each element's variables that the newest element lacks. */
  const outside = ints();
  /** The last pivot whose element holds each variable. */
  const inPivot = ints().fill(-1);
  /** The last pivot for which `outside` was computed. */
  const visited = ints().fill(-1);
  const compared = ints().fill(-1);
  const bucket = ints().fill(-1);
  /** The variables that were merged into one form a linked list. */
  const nextMerged = ints().fill(-1);
  const lastMerged = ints();
  const nextInBucket = ints();
  const hash = ints();
  const order = ints();
  const heap = new Heap(size);
  let pool = new Int32Array(offsets[size] + size);
  let used = 0;
  let done = 0;
  let comparison = 0;
  let remaining = total(weight);

  const score = (v: number): number => (degree[v] * degree[v] - clique[v] * clique[v]) / weight[v];

  function emit(v: number): void {
    remaining -= weight[v];
    weight[v] = 0;
    heap.remove(v);
    for (; v >= 0; v = nextMerged[v]) order[done++] = v;
  }

  function collect(p: number, source: Int32Array, from: number, to: number): void {
    for (let k = from; k < to; k++) {
      const v = source[k];
      if (!weight[v] || inPivot[v] === p) continue;
      inPivot[v] = p;
      pool[used++] = v;
    }
  }

  /** The new element p is the union of p's elements and variables. */
  function formElement(p: number): void {
    if (used + size > pool.length) {
      const larger = new Int32Array(2 * pool.length);
      larger.set(pool);
      pool = larger;
    }
    elementStart[p] = used;
    const split = offsets[p] + elementCount[p];
    for (let k = offsets[p]; k < split; k++) {
      const e = lists[k];
      if (elementWeight[e]) collect(p, pool, elementStart[e], elementEnd[e]);
      elementWeight[e] = 0;
    }
    collect(p, lists, split, offsets[p] + length[p]);
    elementEnd[p] = used;
    for (let q = elementStart[p]; q < used; q++)
      for (let v = pool[q], k = offsets[v], end = k + elementCount[v]; k < end; k++) {
        const e = lists[k];
        if (visited[e] !== p) outside[e] = elementWeight[e];
        visited[e] = p;
        outside[e] -= weight[v];
      }
  }

  /** Drops from v's list what the element p covers, adds p, and bounds v's degree outside p. */
  function prune(v: number, p: number): void {
    const first = offsets[v];
    let end = first;
    let sum = 0;
    let beyond = 0;
    for (let k = first; k < first + elementCount[v]; k++) {
      const e = lists[k];
      if (outside[e] <= 0) elementWeight[e] = 0;
      if (!elementWeight[e]) continue;
      beyond += outside[e];
      lists[end++] = e;
      sum += e;
    }
    const split = end;
    for (let k = first + elementCount[v]; k < first + length[v]; k++) {
      const u = lists[k];
      if (!weight[u] || inPivot[u] === p) continue;
      beyond += weight[u];
      lists[end++] = u;
      sum += u;
    }
    if (!beyond && stage[v] === stage[p]) return emit(v);
    lists[end] = lists[split];
    lists[split] = p;
    elementCount[v] = split - first + 1;
    length[v] = end - first + 1;
    degree[v] = Math.min(degree[v], beyond);
    hash[v] = (sum + stage[v]) % size;
    nextInBucket[v] = bucket[hash[v]];
    bucket[hash[v]] = v;
  }

  /** Merges the indistinguishable variables of one hash bucket into supervariables. */
  function mergeEqual(h: number): void {
    for (let v = bucket[h]; v >= 0 && nextInBucket[v] >= 0; v = nextInBucket[v]) {
      if (!weight[v]) continue;
      comparison++;
      for (let k = offsets[v]; k < offsets[v] + length[v]; k++) compared[lists[k]] = comparison;
      for (let u = nextInBucket[v]; u >= 0; u = nextInBucket[u]) {
        if (!weight[u] || length[u] !== length[v] || stage[u] !== stage[v]) continue;
        let k = 0;
        while (k < length[u] && compared[lists[offsets[u] + k]] === comparison) k++;
        if (k < length[u]) continue;
        weight[v] += weight[u];
        weight[u] = 0;
        heap.remove(u);
        nextMerged[lastMerged[v]] = u;
        lastMerged[v] = lastMerged[u];
      }
    }
    bucket[h] = -1;
  }

  function eliminate(p: number): void {
    emit(p);
    formElement(p);
    const first = elementStart[p];
    for (let q = first; q < used; q++) prune(pool[q], p);
    for (let q = first; q < used; q++) if (weight[pool[q]]) mergeEqual(hash[pool[q]]);
    let end = first;
    for (let q = first; q < used; q++) {
      const v = pool[q];
      if (!weight[v]) continue;
      pool[end++] = v;
      elementWeight[p] += weight[v];
    }
    elementEnd[p] = end;
    used = end;
    for (let q = first; q < end; q++) {
      const v = pool[q];
      clique[v] = elementWeight[p] - weight[v];
      degree[v] = Math.min(degree[v] + clique[v], remaining - weight[v]);
      if (stage[v] === stage[p]) heap.set(v, score(v));
    }
  }

  for (let v = 0; v < size; v++) {
    lastMerged[v] = v;
    length[v] = offsets[v + 1] - offsets[v];
    for (let k = offsets[v]; k < offsets[v + 1]; k++) degree[v] += weight[lists[k]];
  }
  const stages = groupBy(stage, stageCount);
  for (let s = 0; s < stageCount; s++) {
    for (let k = stages.offsets[s]; k < stages.offsets[s + 1]; k++) {
      const v = stages.members[k];
      if (weight[v]) heap.set(v, score(v));
    }
    while (heap.size) eliminate(heap.pop());
  }
  return order;
}

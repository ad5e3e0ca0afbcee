import { InputError } from '../../../transforms/errors.js';
import { fillReducingTree } from '../ordering/dissection.js';
import { adjacency, compress, inversePermutation } from '../ordering/graph.js';
import { frontFlops } from '../ordering/tree.js';
import { entryRows, groupBy, type SparseMatrix, type SparsePattern } from '../sparse.js';
import { checkMemory, type MemoryEstimate, estimateMemory } from './memory.js';
import { amalgamate } from './supernodes.js';

/** All that the factorisation needs of a pattern. Rows and columns are numbered by their planned place as pivots. */
export interface Analysis extends MemoryEstimate {
  symmetric: boolean;
  /** The matrix's row and column at each place. */
  rowAt: Int32Array;
  columnAt: Int32Array;
  /** Front s has the pivots `firstPivot[s]` to `firstPivot[s + 1] − 1`. */
  firstPivot: Int32Array;
  parent: Int32Array;
  /** The ascending places that each front updates. */
  borderOffsets: Int32Array;
  border: Int32Array;
  /** The matrix's entries by front: index into the values, row, column. The lower triangle alone if symmetric. */
  entryOffsets: Int32Array;
  entries: Int32Array;
  flops: number;
}

/** The share of the entries whose mirror image is stored too. */
function structuralSymmetry({ rows, offsets, indices }: SparsePattern): number {
  const next = offsets.slice();
  let mirrored = 0;
  for (let i = 0; i < rows; i++)
    for (let k = offsets[i]; k < offsets[i + 1]; k++) {
      const j = indices[k];
      while (next[j] < offsets[j + 1] && indices[next[j]] < i) next[j]++;
      if (next[j] < offsets[j + 1] && indices[next[j]] === i) mirrored++;
    }
  return mirrored / indices.length;
}

/** Gives each entry of the matrix to the front that first needs it. */
function distribute(
  { pattern, symmetric }: SparseMatrix,
  rowPlace: Int32Array,
  columnPlace: Int32Array,
  frontAt: Int32Array,
  fronts: number,
): { entryOffsets: Int32Array; entries: Int32Array } {
  const { rows, offsets, indices } = pattern;
  const owner = new Int32Array(indices.length);
  for (let i = 0; i < rows; i++)
    for (let k = offsets[i]; k < offsets[i + 1]; k++) {
      const column = columnPlace[indices[k]];
      // A symmetric row is read as the column that it mirrors, so that assembly runs along columns.
      owner[k] = symmetric && column < rowPlace[i] ? fronts : frontAt[Math.min(rowPlace[i], column)];
    }
  const { offsets: entryOffsets, members } = groupBy(owner, fronts + 1);
  const rowOf = entryRows(pattern);
  const entries = new Int32Array(3 * entryOffsets[fronts]);
  for (let q = 0; q < entryOffsets[fronts]; q++) {
    const k = members[q];
    entries[3 * q] = k;
    entries[3 * q + (symmetric ? 2 : 1)] = rowPlace[rowOf[k]];
    entries[3 * q + (symmetric ? 1 : 2)] = columnPlace[indices[k]];
  }
  return { entryOffsets, entries };
}

/** A front updates what its own entries and its children touch beyond its pivots. */
function borders(plan: Omit<Analysis, 'border'>): Int32Array {
  const { firstPivot, parent, borderOffsets, entryOffsets, entries } = plan;
  const border = new Int32Array(borderOffsets[parent.length]);
  const seen = new Int32Array(plan.rowAt.length).fill(-1);
  const waiting: number[] = [];
  for (let s = 0; s < parent.length; s++) {
    let count = borderOffsets[s];
    const touch = (i: number): void => {
      if (i < firstPivot[s + 1] || seen[i] === s) return;
      border[count++] = i;
      seen[i] = s;
    };
    for (let q = entryOffsets[s]; q < entryOffsets[s + 1]; q++) touch(Math.max(entries[3 * q + 1], entries[3 * q + 2]));
    while (waiting.length && parent[waiting[waiting.length - 1]] === s) {
      const child = waiting.pop()!;
      for (let q = borderOffsets[child]; q < borderOffsets[child + 1]; q++) touch(border[q]);
    }
    border.subarray(borderOffsets[s], count).sort();
    waiting.push(s);
  }
  return border;
}

function plan(A: SparseMatrix, matched: Int32Array | undefined, limit: number | undefined): Analysis {
  const { pattern, symmetric } = A;
  const n = pattern.rows;
  const symmetry = structuralSymmetry(pattern);
  if (symmetric && symmetry < 1)
    throw new InputError('The matrix is marked symmetric, but its pattern is not. Store both triangles.');
  // Moving large entries to the diagonal would spoil a symmetric pattern, where delayed pivots cost less.
  const moved = symmetry < 0.9 ? matched : undefined;
  const rows = entryRows(pattern);
  const { graph, group } = compress(adjacency(n, moved ? rows.map((i) => moved[i]) : rows, pattern.indices));
  const tree = fillReducingTree(graph);
  const { frontOf, parent, pivots, sizes } = amalgamate(graph, tree);
  const estimate = estimateMemory(parent, pivots, sizes, symmetric);
  checkMemory(estimate, pattern, limit);

  const rank = inversePermutation(tree.order);
  const byRank = groupBy(
    group.map((v) => rank[v]),
    graph.size,
  ).members;
  const { offsets: firstPivot, members } = groupBy(
    byRank.map((j) => frontOf[group[j]]),
    parent.length,
  );
  const columnAt = members.map((k) => byRank[k]);
  const columnPlace = inversePermutation(columnAt);
  const rowPlace = moved ? moved.map((j) => columnPlace[j]) : columnPlace;
  const borderOffsets = new Int32Array(parent.length + 1);
  let flops = 0;
  for (let s = 0; s < parent.length; s++) {
    borderOffsets[s + 1] = borderOffsets[s] + sizes[s] - pivots[s];
    flops += (symmetric ? 1 : 2) * frontFlops(pivots[s], sizes[s]);
  }
  const frontAt = columnAt.map((j) => frontOf[group[j]]);
  const entries = distribute(A, rowPlace, columnPlace, frontAt, parent.length);
  const rowAt = inversePermutation(rowPlace);
  const partial = { ...estimate, ...entries, symmetric, rowAt, columnAt, firstPivot, parent, borderOffsets, flops };
  return { ...partial, border: borders(partial) };
}

const caches = [new WeakMap<SparsePattern, Analysis>(), new WeakMap<SparsePattern, Analysis>()];

/** Done once for each pattern object, whichever solver asks. `matched` is the column of a large entry in each row. */
export function analyse(A: SparseMatrix, matched?: Int32Array, memoryLimit?: number): Analysis {
  const cache = caches[Number(A.symmetric)];
  const known = cache.get(A.pattern);
  if (!known) cache.set(A.pattern, plan(A, matched, memoryLimit));
  else if (memoryLimit !== undefined) checkMemory(known, A.pattern, memoryLimit);
  return cache.get(A.pattern)!;
}

// A matrix that PETSc holds, its rows spread over the ranks, and the passage of whole vectors to it and back.
import { ranks } from '../ranks.js';
import { type SparseMatrix, type SparsePattern } from '../sparse.js';
import { type Layout, type Numbering, numberingOf } from './layout.js';
import { call, destroy, type Handle, handleFrom } from './library.js';
import { ADD_VALUES, withArray, world } from './world.js';

const MAT_SYMMETRIC = 1;
const MAT_SYMMETRY_ETERNAL = 10;
const MAT_FINAL_ASSEMBLY = 0;
/** The most rows that are handed over in one call. */
const MOST_ROWS = 8;

/** Where runs of rows with the same columns start, as those of a node do. */
function runsOf({ rows, offsets, indices }: SparsePattern, rankOf: (unknown: number) => number): Int32Array {
  const starts = [0];
  for (let i = 1; i < rows; i++) {
    const length = offsets[i + 1] - offsets[i];
    let same = length === offsets[i] - offsets[i - 1] && i - starts[starts.length - 1] < MOST_ROWS;
    for (let k = offsets[i]; same && k < offsets[i + 1]; k++) same = indices[k] === indices[k - length];
    if (!same || rankOf(i) !== rankOf(i - 1)) starts.push(i);
  }
  return Int32Array.from([...starts, rows]);
}

export class Distributed {
  readonly handle = handleFrom('MatCreate', world());
  private readonly numbering: Numbering;
  /** The rank that holds each unknown. */
  private readonly holders: Int32Array;
  private readonly runs: Int32Array;
  /** This rank's first row, and its number of rows. */
  private readonly first: number;
  private readonly count: number;
  private readonly vectors: Handle[];
  private filled = false;

  /** Only the form of `A` is kept. */
  constructor(
    private readonly A: SparseMatrix,
    readonly layout: Layout,
  ) {
    this.numbering = numberingOf(layout);
    const { starts } = this.numbering;
    this.first = starts[ranks.rank];
    this.count = starts[ranks.rank + 1] - starts[ranks.rank];
    this.holders = layout.slots.map((slot) => layout.owners[Math.floor(slot / layout.block)]);
    this.runs = runsOf(A.pattern, (i) => this.holders[i]);
    const { handle, count } = this;
    const size = starts[ranks.size];
    call('MatSetSizes', handle, count, count, size, size);
    call('MatSetBlockSize', handle, layout.block);
    call('MatSetType', handle, 'aij');
    const [diagonalBlock, offDiagonalBlock] = this.entryCounts(size);
    call('MatSeqAIJSetPreallocation', handle, 0, diagonalBlock);
    call('MatMPIAIJSetPreallocation', handle, 0, diagonalBlock, 0, offDiagonalBlock);
    if (A.symmetric)
      for (const option of [MAT_SYMMETRIC, MAT_SYMMETRY_ETERNAL]) call('MatSetOption', handle, option, 1);
    this.vectors = [0, 1].map(() => handleFrom('MatCreateVecs', handle, null));
  }

  hasPatternOf({ pattern, symmetric, partial }: SparseMatrix): boolean {
    return pattern === this.A.pattern && symmetric === this.A.symmetric && !partial === !this.A.partial;
  }

  /** Of a whole matrix, each rank hands over its own rows. */
  private gives(unknown: number): boolean {
    return this.A.partial || this.holders[unknown] === ranks.rank;
  }

  /** Bounds on the entries of this rank's rows, in its own columns and in the others. */
  private entryCounts(size: number): Int32Array[] {
    const { rows, offsets, indices } = this.A.pattern;
    const { holders, first, count } = this;
    const diagonalBlock = new Float64Array(size);
    const offDiagonalBlock = new Float64Array(size);
    for (let i = 0; i < rows; i++) {
      if (!this.gives(i)) continue;
      let own = 0;
      for (let k = offsets[i]; k < offsets[i + 1]; k++) if (holders[indices[k]] === holders[i]) own++;
      diagonalBlock[this.numbering.rowOf[i]] = own;
      offDiagonalBlock[this.numbering.rowOf[i]] = offsets[i + 1] - offsets[i] - own;
    }
    const [inner, outer] = [diagonalBlock, offDiagonalBlock].map(
      (counts) => new Int32Array(ranks.sum(counts).subarray(first, first + count)),
    );
    return [inner.map((n) => Math.min(n + 1, count)), outer.map((n) => Math.min(n, size - count))];
  }

  /** `filler` is the diagonal entry of the rows that only complete a block. */
  fill({ pattern: { offsets, indices }, values }: SparseMatrix, filler: number): void {
    const { handle, runs, first, count } = this;
    const { rowOf } = this.numbering;
    const rows = new Int32Array(MOST_ROWS);
    const columns = new Int32Array(rowOf.length);
    const isPadding = new Uint8Array(count).fill(1);
    call('MatZeroEntries', handle);
    for (let r = 0; r + 1 < runs.length; r++) {
      const i = runs[r];
      const height = runs[r + 1] - i;
      const start = offsets[i];
      const width = offsets[i + 1] - offsets[i];
      for (let m = 0; m < height; m++) {
        rows[m] = rowOf[i + m];
        if (this.holders[i] === ranks.rank) isPadding[rows[m] - first] = 0;
      }
      if (!width || !this.gives(i)) continue;
      for (let k = 0; k < width; k++) columns[k] = rowOf[indices[start + k]];
      call('MatSetValues', handle, height, rows, width, columns, values.subarray(start), ADD_VALUES);
    }
    // PETSc's factorisations need every diagonal entry to be stored, even as a zero.
    const entry = new Float64Array(1);
    for (let row = 0; row < count; row++) {
      if (this.filled && !isPadding[row]) continue;
      rows[0] = first + row;
      entry[0] = isPadding[row] * filler;
      call('MatSetValues', handle, 1, rows, 1, rows, entry, ADD_VALUES);
    }
    for (const half of ['Begin', 'End']) call(`MatAssembly${half}`, handle, MAT_FINAL_ASSEMBLY);
    this.filled = true;
  }

  /** Tells multigrid of the motions that cost no energy. */
  addRigidModes(): void {
    const { block, positions } = this.layout;
    if (!positions) return;
    const all = positions();
    const own = new Float64Array(this.count + 1);
    this.numbering.nodes.forEach((node, k) => own.set(all.subarray(node * block, (node + 1) * block), k * block));
    withArray(this.vectors[0], own, () => {
      const modes = handleFrom('MatNullSpaceCreateRigidBody', this.vectors[0]);
      call('MatSetNearNullSpace', this.handle, modes);
      destroy('MatNullSpace', modes);
    });
  }

  /** Applies an operation of PETSc from one vector to another. Every rank gives the whole vector and gets one. */
  apply(x: Float64Array, operation: (from: Handle, to: Handle) => void): Float64Array {
    const { holders, first, vectors } = this;
    const { rowOf } = this.numbering;
    const [from, to] = vectors.map(() => new Float64Array(this.count + 1));
    for (let i = 0; i < x.length; i++) if (holders[i] === ranks.rank) from[rowOf[i] - first] = x[i];
    withArray(vectors[0], from, () => withArray(vectors[1], to, () => operation(vectors[0], vectors[1])));
    const y = new Float64Array(x.length);
    for (let i = 0; i < x.length; i++) if (holders[i] === ranks.rank) y[i] = to[rowOf[i] - first];
    return ranks.sum(y);
  }

  times(x: Float64Array, transpose = false): Float64Array {
    return this.apply(x, (from, to) => call(transpose ? 'MatMultTranspose' : 'MatMult', this.handle, from, to));
  }

  /** The largest magnitude in each row. */
  rowSizes(): Float64Array {
    return this.apply(new Float64Array(this.holders.length), (_, to) => call('MatGetRowMaxAbs', this.handle, to, null));
  }

  release(): void {
    for (const vector of this.vectors) destroy('Vec', vector);
    destroy('Mat', this.handle);
  }
}

import { inversePermutation } from '../ordering/graph.js';
import type { Front } from './front.js';
import { triangleEntries } from './memory.js';
import { type Sweeps, sweepsOf } from './sweeps.js';

function enlarged<T extends Float64Array | Int32Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.ceil(1.25 * length));
  larger.set(array);
  return larger;
}

/** Stores the rows of U as columns, each divided by its pivot. Going by bands keeps the strided reads in cache. */
function copyRows(
  numbers: Float64Array,
  base: number,
  ld: number,
  size: number,
  inverse: Float64Array,
  values: Float64Array,
  start: number,
): void {
  for (let band = 0; band < size; band += 64) {
    const end = Math.min(size, band + 64);
    let at = start - 1;
    for (let j = 0; j < inverse.length; j++) {
      const factor = inverse[j];
      for (let i = Math.max(band, j + 1); i < end; i++) values[at + i] = factor * numbers[base + j + i * ld];
      at += size - j - 2;
    }
  }
}

/** A unit lower triangular factor, L or Uᵀ, front by front. Each column holds what lies below its diagonal. */
export class Triangle {
  /** The matrix's row (for L) or column (for Uᵀ) of each pivot. */
  readonly lines: Int32Array;
  entries = 0;
  /** Set by `finish`. */
  sweeps!: Sweeps;
  private fronts = 0;
  private widest = 0;
  private readonly firstPivot: Int32Array;
  private readonly borderOffsets: Int32Array;
  private border: Int32Array;

  constructor(
    n: number,
    fronts: number,
    borderLength: number,
    public values: Float64Array,
  ) {
    this.lines = new Int32Array(n);
    this.firstPivot = new Int32Array(fronts + 1);
    this.borderOffsets = new Int32Array(fronts + 1);
    this.border = new Int32Array(borderLength);
  }

  /** Takes a front's columns of L or, given the reciprocal pivots, its rows of U. */
  append({ base, ld, size, done }: Front, numbers: Float64Array, names: Int32Array, inverse?: Float64Array): void {
    const s = this.fronts++;
    const first = this.firstPivot[s];
    const start = this.borderOffsets[s];
    this.firstPivot[s + 1] = first + done;
    this.borderOffsets[s + 1] = start + size - done;
    this.widest = Math.max(this.widest, size);
    this.border = enlarged(this.border, start + size - done);
    const { border } = this;
    for (let i = 0; i < done; i++) this.lines[first + i] = names[i];
    for (let i = done; i < size; i++) border[start + i - done] = names[i];
    let at = this.entries;
    this.entries += triangleEntries(done, size);
    this.values = enlarged(this.values, this.entries);
    const { values } = this;
    if (inverse) return copyRows(numbers, base, ld, size, inverse.subarray(first, first + done), values, at);
    for (let j = 0; j < done; j++) {
      const from = base + j * ld + j + 1;
      const to = base + j * ld + size;
      if (to - from > 100) values.set(numbers.subarray(from, to), at);
      else for (let k = from; k < to; k++) values[at + k - from] = numbers[k];
      at += size - j - 1;
    }
  }

  /** Renumbers from planned places to the order in which the pivots were really taken. */
  finish(lineAt: Int32Array): void {
    const { lines, border } = this;
    const taken = inversePermutation(lines);
    for (let k = 0; k < this.borderOffsets[this.fronts]; k++) border[k] = taken[border[k]];
    for (let k = 0; k < lines.length; k++) lines[k] = lineAt[lines[k]];
    this.sweeps = sweepsOf(this.values, this.widest);
  }

  /** x = L⁻¹ x */
  forward(x: Float64Array, sweeps: Sweeps): void {
    const { border, firstPivot, borderOffsets } = this;
    const { t } = sweeps;
    for (let s = 0, at = 0; s < this.fronts; s++) {
      const first = firstPivot[s];
      const pivots = firstPivot[s + 1] - first;
      const shift = borderOffsets[s] - pivots;
      const size = borderOffsets[s + 1] - shift;
      for (let i = 0; i < pivots; i++) t[i] = x[first + i];
      for (let i = pivots; i < size; i++) t[i] = x[border[shift + i]];
      sweeps.forward(at, pivots, size);
      for (let i = 0; i < pivots; i++) x[first + i] = t[i];
      for (let i = pivots; i < size; i++) x[border[shift + i]] = t[i];
      at += triangleEntries(pivots, size);
    }
  }

  /** x = L⁻ᵀ x */
  backward(x: Float64Array, sweeps: Sweeps): void {
    const { border, firstPivot, borderOffsets } = this;
    const { t } = sweeps;
    for (let s = this.fronts - 1, at = this.entries; s >= 0; s--) {
      const first = firstPivot[s];
      const pivots = firstPivot[s + 1] - first;
      const shift = borderOffsets[s] - pivots;
      const size = borderOffsets[s + 1] - shift;
      for (let i = 0; i < pivots; i++) t[i] = x[first + i];
      for (let i = pivots; i < size; i++) t[i] = x[border[shift + i]];
      sweeps.backward(at, pivots, size);
      for (let i = 0; i < pivots; i++) x[first + i] = t[i];
      at -= triangleEntries(pivots, size);
    }
  }
}

import { inversePermutation } from '../ordering/graph.js';
import type { Front } from './front.js';
import { triangleEntries } from './memory.js';

function enlarged<T extends Float64Array | Int32Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.ceil(1.25 * length));
  larger.set(array);
  return larger;
}

/** A unit lower triangular factor, L or Uᵀ, front by front. Each column holds what lies below its diagonal. */
export class Triangle {
  /** The matrix's row (for L) or column (for Uᵀ) of each pivot. */
  readonly lines: Int32Array;
  entries = 0;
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
    const border = (this.border = enlarged(this.border, start + size - done));
    for (let i = 0; i < done; i++) this.lines[first + i] = names[i];
    for (let i = done; i < size; i++) border[start + i - done] = names[i];
    let at = this.entries;
    const values = (this.values = enlarged(this.values, (this.entries += triangleEntries(done, size))));
    for (let j = 0; j < done; j++) {
      if (inverse) {
        const factor = inverse[first + j];
        for (let i = j + 1; i < size; i++) values[at++] = factor * numbers[base + j + i * ld];
      } else for (let k = base + j * ld + j + 1, end = base + j * ld + size; k < end; k++) values[at++] = numbers[k];
    }
  }

  /** Renumbers from planned places to the order in which the pivots were really taken. */
  finish(lineAt: Int32Array): void {
    const { lines, border } = this;
    const taken = inversePermutation(lines);
    for (let k = 0; k < this.borderOffsets[this.fronts]; k++) border[k] = taken[border[k]];
    for (let k = 0; k < lines.length; k++) lines[k] = lineAt[lines[k]];
  }

  /** x = L⁻¹ x */
  forward(x: Float64Array): void {
    const { values, border, firstPivot, borderOffsets } = this;
    const t = new Float64Array(this.widest);
    for (let s = 0, at = 0; s < this.fronts; s++) {
      const first = firstPivot[s];
      const pivots = firstPivot[s + 1] - first;
      const shift = borderOffsets[s] - pivots;
      const size = borderOffsets[s + 1] - shift;
      for (let i = 0; i < pivots; i++) t[i] = x[first + i];
      for (let i = pivots; i < size; i++) t[i] = x[border[shift + i]];
      forwardFront(values, at, pivots, size, t);
      for (let i = 0; i < pivots; i++) x[first + i] = t[i];
      for (let i = pivots; i < size; i++) x[border[shift + i]] = t[i];
      at += triangleEntries(pivots, size);
    }
  }

  /** x = L⁻ᵀ x */
  backward(x: Float64Array): void {
    const { values, border, firstPivot, borderOffsets } = this;
    const t = new Float64Array(this.widest);
    for (let s = this.fronts - 1, at = this.entries; s >= 0; s--) {
      const first = firstPivot[s];
      const pivots = firstPivot[s + 1] - first;
      const shift = borderOffsets[s] - pivots;
      const size = borderOffsets[s + 1] - shift;
      for (let i = 0; i < pivots; i++) t[i] = x[first + i];
      for (let i = pivots; i < size; i++) t[i] = x[border[shift + i]];
      backwardFront(values, at, pivots, size, t);
      for (let i = 0; i < pivots; i++) x[first + i] = t[i];
      at -= triangleEntries(pivots, size);
    }
  }
}

// Both sweeps take four columns at a time, so that t is read once for four entries. L[c + i] is row i of a column.

function forwardFront(L: Float64Array, start: number, pivots: number, size: number, t: Float64Array): void {
  let j = 0;
  let c0 = (start - 1) | 0;
  for (; j + 4 <= pivots; j += 4) {
    const c1 = (c0 + size - j - 2) | 0;
    const c2 = (c1 + size - j - 3) | 0;
    const c3 = (c2 + size - j - 4) | 0;
    const x0 = t[j];
    const x1 = (t[j + 1] -= L[c0 + j + 1] * x0);
    const x2 = (t[j + 2] -= L[c0 + j + 2] * x0 + L[c1 + j + 2] * x1);
    const x3 = (t[j + 3] -= L[c0 + j + 3] * x0 + L[c1 + j + 3] * x1 + L[c2 + j + 3] * x2);
    for (let i = j + 4; i < size; i++)
      t[i] -= L[(c0 + i) | 0] * x0 + L[(c1 + i) | 0] * x1 + (L[(c2 + i) | 0] * x2 + L[(c3 + i) | 0] * x3);
    c0 = (c3 + size - j - 5) | 0;
  }
  for (; j < pivots; j++) {
    const x0 = t[j];
    for (let i = j + 1; i < size; i++) t[i] -= L[(c0 + i) | 0] * x0;
    c0 = (c0 + size - j - 2) | 0;
  }
}

function backwardFront(L: Float64Array, end: number, pivots: number, size: number, t: Float64Array): void {
  let j = pivots - 1;
  let c3 = (end - size) | 0;
  for (; j >= 3; j -= 4) {
    const c2 = (c3 - size + j + 1) | 0;
    const c1 = (c2 - size + j) | 0;
    const c0 = (c1 - size + j - 1) | 0;
    let s0 = 0;
    let s1 = 0;
    let s2 = 0;
    let s3 = 0;
    for (let i = j + 1; i < size; i++) {
      const x = t[i];
      s0 += L[(c0 + i) | 0] * x;
      s1 += L[(c1 + i) | 0] * x;
      s2 += L[(c2 + i) | 0] * x;
      s3 += L[(c3 + i) | 0] * x;
    }
    const x3 = (t[j] -= s3);
    const x2 = (t[j - 1] -= s2 + L[c2 + j] * x3);
    const x1 = (t[j - 2] -= s1 + L[c1 + j] * x3 + L[c1 + j - 1] * x2);
    t[j - 3] -= s0 + L[c0 + j] * x3 + L[c0 + j - 1] * x2 + L[c0 + j - 2] * x1;
    c3 = (c0 - size + j - 2) | 0;
  }
  for (; j >= 0; j--) {
    let sum = 0;
    for (let i = j + 1; i < size; i++) sum += L[(c3 + i) | 0] * t[i];
    t[j] -= sum;
    c3 = (c3 - size + j + 1) | 0;
  }
}

/** Substitution within one front, on its part `t` of the vector. */
export interface Sweeps {
  t: Float64Array;
  forward(start: number, pivots: number, size: number): void;
  backward(end: number, pivots: number, size: number): void;
}

export function sweepsOf(L: Float64Array, widest: number): Sweeps {
  const t = new Float64Array(widest);
  return {
    t,
    forward: (start, pivots, size) => forwardFront(L, start, pivots, size, t),
    backward: (end, pivots, size) => backwardFront(L, end, pivots, size, t),
  };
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
    const x1 = t[j + 1] - L[c0 + j + 1] * x0;
    t[j + 1] = x1;
    const x2 = t[j + 2] - (L[c0 + j + 2] * x0 + L[c1 + j + 2] * x1);
    t[j + 2] = x2;
    const x3 = t[j + 3] - (L[c0 + j + 3] * x0 + L[c1 + j + 3] * x1 + L[c2 + j + 3] * x2);
    t[j + 3] = x3;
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
    const x3 = t[j] - s3;
    t[j] = x3;
    const x2 = t[j - 1] - (s2 + L[c2 + j] * x3);
    t[j - 1] = x2;
    const x1 = t[j - 2] - (s1 + L[c1 + j] * x3 + L[c1 + j - 1] * x2);
    t[j - 2] = x1;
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

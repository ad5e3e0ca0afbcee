// Truncated Taylor jets: a quantity with its derivatives along a cell's coordinates, in the order of `multiIndices`.
// This code is compiled with each term, so the chain rule through the geometry is differentiated with it.
import { inverse } from '../../transforms/math/tensor.js';
import { multiIndices } from '../geometry/multi-index.js';

export const MAX_ORDER = 4;

export type Jet = number[];

export interface JetTables {
  /** The length of a jet, by its order. */
  lengths: number[];
  /** `raised[m][axis]` is where the derivative m, taken once more along the axis, stands. */
  raised: number[][];
  /** Leibniz's rule: (ab)ₘ = Σ c aᵢ bⱼ over the triples [c, i, j]. The one with i = 0 is first. */
  leibniz: number[][][];
}

const binomial = (n: number, k: number): number => (k ? (binomial(n - 1, k - 1) * n) / k : 1);

export function jetTables(dimension: number): JetTables {
  const all = multiIndices(dimension, MAX_ORDER);
  const find = (index: number[]): number => all.findIndex((other) => other.every((n, axis) => n === index[axis]));
  return {
    lengths: Array.from({ length: MAX_ORDER + 1 }, (_, order) => binomial(order + dimension, dimension)),
    raised: all.map((m) => m.map((_, axis) => find(m.map((n, k) => n + Number(k === axis))))),
    leibniz: all.map((m) =>
      all.flatMap((part, i) => {
        const j = find(m.map((n, axis) => n - part[axis]));
        return j < 0 ? [] : [[part.reduce((c, k, axis) => c * binomial(m[axis], k), 1), i, j]];
      }),
    ),
  };
}

/** Σₖ aₖ bₖ, as long as the jets of b. */
export function jetDot({ leibniz }: JetTables, a: Jet[], b: Jet[]): Jet {
  return b[0].map((_, m) => {
    let sum = 0;
    for (let k = 0; k < a.length; k++) for (const [c, i, j] of leibniz[m]) sum += c * a[k][i] * b[k][j];
    return sum;
  });
}

export function jetQuotient({ leibniz }: JetTables, a: Jet, b: Jet): Jet {
  const q: Jet = [];
  a.forEach((am, m) =>
    q.push(leibniz[m].reduce((rest, [c, i, j]) => (i ? rest - c * b[i] * q[j] : rest), am) * (1 / b[0])),
  );
  return q;
}

export function jetSqrt({ leibniz }: JetTables, a: Jet): Jet {
  const r = [Math.sqrt(a[0])];
  for (let m = 1; m < a.length; m++)
    r.push(leibniz[m].reduce((rest, [c, i, j]) => (i && j ? rest - c * r[i] * r[j] : rest), a[m]) * (0.5 / r[0]));
  return r;
}

/** The derivative along each coordinate, one order shorter. */
export const jetPartials = ({ lengths, raised }: JetTables, a: Jet): Jet[] =>
  raised[0].map((_, axis) =>
    Array.from({ length: lengths[lengths.indexOf(a.length) - 1] }, (_, m) => a[raised[m][axis]]),
  );

/** From M G = I: Gₘ = −G₀ Σ c Mᵢ Gⱼ over i > 0. */
export function jetInverse({ leibniz }: JetTables, M: Jet[][]): Jet[][] {
  const G = inverse(M.map((row) => row.map((jet) => jet[0]))).map((row) => row.map((entry) => [entry]));
  for (let m = 1; m < M[0][0].length; m++) {
    const S = M.map((row) =>
      row.map((_, column) => {
        let sum = 0;
        for (const [c, i, j] of leibniz[m])
          if (i) for (let k = 0; k < row.length; k++) sum += c * row[k][i] * G[k][column][j];
        return sum;
      }),
    );
    for (const row of G)
      row.forEach((jet, column) => jet.push(-S.reduce((sum, line, k) => sum + row[k][0] * line[column], 0)));
  }
  return G;
}

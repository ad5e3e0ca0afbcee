// The rank of a matrix of samples, and its pivots. The samples are many and redundant, so that eliminating their rows
// as `constrained` does would pass rounding on from cell to cell until it counted as rank.
import { tripleProduct } from '../../linalg/products.js';
import { identity, type SparseMatrix } from '../../linalg/sparse.js';

/**
 * Columns of B that span its range up to `tolerance`, in the norm of the weights, and the other non-zero ones. This is
 * Cholesky's factorisation of Bᵀ W B. Clearly independent columns go first, in the order of the rows, which keeps the
 * band; the few others follow by complete pivoting.
 */
export function independentColumns(
  B: SparseMatrix,
  weights: Float64Array,
  tolerance: number,
): { pivots: number[]; dependent: number[] } {
  const W = { ...identity(B.pattern.rows), values: weights };
  const { pattern, values } = tripleProduct(B, W.pattern, B)(W);
  const rows = new Map<number, Map<number, number>>();
  for (const j of new Set(B.pattern.indices)) {
    const from = pattern.offsets[j];
    const to = pattern.offsets[j + 1];
    rows.set(j, new Map(Array.from(pattern.indices.subarray(from, to), (k, e) => [k, values[from + e]])));
  }
  const left = (j: number) => rows.get(j)!.get(j)!;
  const pivots: number[] = [];
  const eliminate = (j: number) => {
    const own = rows.get(j)!;
    const pivot = left(j);
    own.delete(j);
    for (const i of own.keys()) rows.get(i)!.delete(j);
    const coupled = [...own].filter(([, entry]) => Math.abs(entry) > 1e-20);
    for (const [i, entry] of coupled) {
      const row = rows.get(i)!;
      for (const [k, value] of coupled) row.set(k, (row.get(k) ?? 0) - (entry * value) / pivot);
    }
    rows.delete(j);
    pivots.push(j);
  };
  for (const [j, least] of [...rows.keys()].map((j) => [j, Math.max(1e-2 * left(j), 1e-4)]))
    if (left(j) > least) eliminate(j);
  while (rows.size) {
    const best = [...rows.keys()].reduce((a, b) => (left(b) > left(a) ? b : a));
    if (left(best) <= tolerance ** 2) break;
    eliminate(best);
  }
  return { pivots, dependent: [...rows.keys()] };
}

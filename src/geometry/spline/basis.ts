import { type Basis, findSpan, type Limit } from './knots.js';

/**
 * The p + 1 B-splines that live on a span, from number `span − p` on, as [derivative][function].
 * De Boor (1978), chapter X: a k-th derivative is k differencing steps applied to the values of degree p − k.
 */
export function spanDerivatives({ degree, knots }: Basis, span: number, u: number, order: number): number[][] {
  const raise = (lower: number[], differentiate: boolean) => {
    const q = lower.length;
    const higher = [0];
    for (let j = 0; j < q; j++) {
      const start = knots[span - q + 1 + j];
      const end = knots[span + 1 + j];
      higher[j] += lower[j] * ((differentiate ? -q : end - u) / (end - start));
      higher.push(lower[j] * ((differentiate ? q : u - start) / (end - start)));
    }
    return higher;
  };
  const values = [[1]];
  for (let q = 0; q < degree; q++) values.push(raise(values[q], false));
  const derivatives: number[][] = [];
  for (let k = 0; k <= order; k++) {
    let row = k <= degree ? values[degree - k] : new Array<number>(degree + 1).fill(0);
    while (row.length <= degree) row = raise(row, true);
    derivatives.push(row);
  }
  return derivatives;
}

/** The B-splines that do not vanish at u, from number `first` on, as [derivative][function]. */
export function basisAt(basis: Basis, u: number, order = 0, limit?: Limit): { first: number; values: number[][] } {
  const span = findSpan(basis, u, limit);
  return { first: span - basis.degree, values: spanDerivatives(basis, span, u, order) };
}

/** The products of one function from each direction, with their numbers in a grid of the given sizes. */
export function tensorProduct(
  factors: { first: number; values: number[] }[],
  sizes: number[],
): { indices: number[]; values: number[] } {
  let indices = [0];
  let values = [1];
  let stride = 1;
  factors.forEach((factor, axis) => {
    const lowerIndices = indices;
    const lowerValues = values;
    indices = [];
    values = [];
    for (let j = 0; j < factor.values.length; j++)
      for (let a = 0; a < lowerValues.length; a++) {
        indices.push(lowerIndices[a] + stride * (factor.first + j));
        values.push(lowerValues[a] * factor.values[j]);
      }
    stride *= sizes[axis];
  });
  return { indices, values };
}

export function binomial(n: number, k: number): number {
  let result = 1;
  for (let i = 1; i <= k; i++) result = (result * (n - k + i)) / i;
  return result;
}

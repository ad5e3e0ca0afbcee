import { product, range } from '../grid.js';
import { type Basis, basisSize, findSpan } from './knots.js';

/**
 * Coefficient j in a basis that contains the old one, as a combination of the old coefficients from `first` on.
 * It is the blossom at τⱼ₊₁ … τⱼ₊q, which for q > p is the mean of the old blossom over every p of these (Ramshaw
 * 1989). `means[l]` holds that mean for l of the arguments seen so far; at q = p this is the Oslo algorithm.
 */
function transferRow(from: Basis, to: Basis, j: number): { first: number; values: number[] } {
  const { degree, knots } = from;
  const span = findSpan(from, to.knots[j]);
  const means = range(degree + 1).map((l) => new Array<number>(l + 1).fill(l ? 0 : 1));
  for (let k = 1; k <= to.degree; k++) {
    const u = to.knots[j + k];
    for (let l = Math.min(k, degree); l >= Math.max(1, degree - to.degree + k); l--) {
      const mean = means[l].map((value) => (value * (k - l)) / k);
      means[l - 1].forEach((value, i) => {
        const start = knots[span - l + 1 + i];
        const end = knots[span + 1 + i];
        mean[i] += (l / k) * value * ((end - u) / (end - start));
        mean[i + 1] += (l / k) * value * ((u - start) / (end - start));
      });
      means[l] = mean;
    }
  }
  return { first: span - degree, values: means[degree] };
}

/** The coefficients of the same tensor-product spline in larger bases. Knot insertion, elevation and clamping alike. */
export function transfer(coefficients: number[][], from: Basis[], to: Basis[]): number[][] {
  return from.reduce((old, basis, axis) => {
    const stride = product(to.slice(0, axis).map(basisSize));
    const rows = range(basisSize(to[axis])).map((j) => transferRow(basis, to[axis], j));
    const size = basisSize(basis);
    return range(old.length / stride / size).flatMap((outer) =>
      rows.flatMap(({ first, values }) =>
        range(stride).map((inner) =>
          old[0].map((_, c) =>
            values.reduce((sum, value, i) => sum + value * old[(outer * size + first + i) * stride + inner][c], 0),
          ),
        ),
      ),
    );
  }, coefficients);
}

import { tripleProduct } from './products.js';
import { directSolver } from './solver.js';
import { identity, multiply, multiplyTransposed, type SparseMatrix } from './sparse.js';
import { axpy } from './vectors.js';

/**
 * The map from v to the c that minimises Σ wᵢ ((B c)ᵢ − vᵢ)², or its transpose. A square B is factorised itself.
 * Otherwise two corrections from the true residual win back what the normal equations lose (Björck 1987).
 */
export function leastSquares(
  B: SparseMatrix,
  weights?: Float64Array,
): (values: Float64Array, transpose?: boolean) => Float64Array {
  const solver = directSolver();
  if (B.pattern.rows === B.pattern.columns) {
    solver.prepare(B);
    return (values, transpose) => solver.solve(values, { transpose });
  }
  const W = identity(B.pattern.rows);
  if (weights) W.values = weights;
  solver.prepare(tripleProduct(B, W.pattern, B)(W));
  const forward = (v: Float64Array) => solver.solve(multiplyTransposed(B, multiply(W, v)));
  const backward = (c: Float64Array) => multiply(W, multiply(B, solver.solve(c)));
  return (values, transpose) => {
    const solve = transpose ? backward : forward;
    const apply = transpose ? multiplyTransposed : multiply;
    const result = solve(values);
    for (let correction = 0; correction < 2; correction++) {
      const residual = apply(B, result).map((value, i) => values[i] - value);
      axpy(1, solve(residual), result);
    }
    return result;
  };
}

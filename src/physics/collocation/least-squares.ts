import { InputError } from '../../../transforms/errors.js';
import { memo } from '../../../transforms/memo.js';
import type { Field, Point, ScalarAt, Term } from '../../assembly/terms.js';
import { type Row, rowRegion } from '../../spaces/spline/collocation.js';
import type { SplineDomain } from '../../spaces/spline/types.js';
import { pointSpace } from './multipliers.js';

export type Equations = { name: string; rows: Row[]; residual(u: ScalarAt, at: Point): number | number[] };

/**
 * Least squares as the stationary point of Σ λ · R(u) − ½ α λ², with one multiplier λ a point. The k-th equations weigh
 * 1 / α(k), and hold exactly if it is 0. Newton's steps refine u and λ together, which removes the error in the square
 * of the condition number (Björck 1967). For that Σ λ ∂R/∂u must be judged against λ itself, so the field is not marked
 * `multiplier`.
 */
export function leastSquares(
  domain: SplineDomain,
  equations: Equations[],
  alpha: (k: number) => number,
  components?: number,
): { terms: Term[]; multiplier: Field } {
  const numbers = new Map<number, number>();
  const numberOf = (node: number) => memo(numbers, node, () => numbers.size);
  const regions = equations.map(({ name, rows }) =>
    rowRegion(
      domain,
      name,
      rows.map((row) => ({ ...row, node: numberOf(row.node) })),
    ),
  );
  const terms = equations.map(({ name, residual }, k): Term => {
    const slack = alpha(k) / 2;
    return {
      name,
      on: regions[k],
      energy({ u, multiplier }, at) {
        const [R, lambda] = [residual(u, at), multiplier.value].map((v) => (typeof v === 'number' ? [v] : v));
        if (R.length !== lambda.length) throw new InputError('An equation must give one residual for each component.');
        return R.reduce((sum, r, c) => sum + lambda[c] * (r - slack * lambda[c]), 0);
      },
    };
  });
  return { terms, multiplier: { space: pointSpace(domain, regions, numbers.size), components } };
}

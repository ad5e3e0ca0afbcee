import { multiIndices } from '../multi-index.js';
import { derivativesAt, homogeneousAt } from './evaluate.js';
import { combinations, range } from '../grid.js';
import { breaksOf, greville, interval } from './knots.js';
import { basesOf, type Patch } from './patch.js';
import { distance, dot, extent } from '../points.js';

/**
 * How many derivatives, at most `limit`, agree when a direction's end is followed by its start; −1 if the two sides
 * are not congruent. Sides that lie apart may be turned against each other, so their inner products are compared.
 * The weight function counts only if `rational`.
 */
export function seamContinuity(shape: Patch, axis: number, limit: number, rational: boolean): number {
  const bases = basesOf(shape);
  const order = Math.max(limit, 1);
  const alphas = multiIndices(bases.length, order);
  // Derivatives are taken per shortest span, which makes them lengths.
  const steps = bases.map(breaksOf).map((t) => t.slice(1).reduce((least, u, k) => Math.min(least, u - t[k]), Infinity));
  const scales = alphas.map((alpha) => alpha.reduce((all, n, i) => all * steps[i] ** n, 1));
  const size = extent(shape.points);
  let continuity = limit;
  for (const u of combinations(bases.map((basis, k) => (k === axis ? [0] : greville(basis))))) {
    const ends = interval(bases[axis]).map((end) => u.with(axis, end));
    const [a, b] = ends.map((v) => derivativesAt(shape, v, order).map((x, k) => x.map((c) => c * scales[k])));
    const [Wa, Wb] = ends.map((v) => homogeneousAt(shape, v, order).map((x, k) => x.at(-1)! * scales[k]));
    const closed = distance(a[0], b[0]) <= 1e-7 * size;
    const length = (k: number) => Math.hypot(...a[k]) + Math.hypot(...b[k]) + 1e-3 * size;
    const congruent = (k: number, l: number) =>
      Math.abs(dot(a[k], a[l]) - dot(b[k], b[l])) <= 1e-7 * length(k) * length(l);
    alphas.forEach((alpha, k) => {
      const partners = range(alphas.length).filter((l) => l > 0 && alphas[l][axis] <= alpha[axis]);
      const equal =
        k === 0 || (closed ? distance(a[k], b[k]) <= 1e-7 * length(k) : partners.every((l) => congruent(k, l)));
      const equalWeight = !rational || Math.abs(Wa[k] - Wb[k]) <= 1e-7 * (Wa[0] + Math.abs(Wa[k]));
      if (!equal || !equalWeight) continuity = Math.min(continuity, alpha[axis] - 1);
    });
  }
  return continuity;
}

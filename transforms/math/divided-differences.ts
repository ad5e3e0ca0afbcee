// f(Λ + E)ᵢⱼ = Σ f[λᵢ, λₖ, …, λⱼ] Eᵢₖ ⋯ Eₗⱼ over all paths from i to j (Daleckii and Krein), to the order in use.
import { derivativeOrder } from '../intrinsics.js';
import { exchange } from './elimination.js';
import { reciprocalFactorials } from './series.js';
import type { Matrix, Vector } from './shape.js';

/** f(c + unit(c) d) = f(c) + factor(c) Σ coefficient(k) dᵏ, converging at least as fast as Σ dᵏ. */
export interface ScalarFunction {
  value(x: number): number;
  /** f[a, b], without cancellation. */
  slope(low: number, high: number): number;
  unit(c: number): number;
  factor(c: number): number;
  coefficient(k: number): number;
}

export const logarithm: ScalarFunction = {
  value: (x) => Math.log(x),
  slope: (low, high) => (low === high ? 1 / low : Math.log1p((high - low) / low) / (high - low)),
  unit: (c) => c,
  factor: () => 1,
  coefficient: (k) => (k % 2 ? 1 : -1) / k,
};

export const exponential: ScalarFunction = {
  value: (x) => Math.exp(x),
  slope: (low, high) => Math.exp(high) * (low === high ? 1 : Math.expm1(low - high) / (low - high)),
  unit: () => 1,
  factor: (c) => Math.exp(c),
  coefficient: (k) => reciprocalFactorials[k],
};

/** f[x₀, …, xₘ] from the Taylor series about the middle point, by repeated synthetic division. */
function bySeries(f: ScalarFunction, x: Vector, terms: number): number {
  const m = x.length - 1;
  const centre = x[m >> 1];
  const unit = f.unit(centre);
  const offsets = x.map((point) => (point - centre) / unit);
  const sums = x.map(() => 0);
  for (let k = terms - 1; k >= 0; k--) {
    let sum = f.coefficient(m + k);
    for (let i = 0; i <= m; i++) {
      sum += offsets[i] * sums[i];
      sums[i] = sum;
    }
  }
  return (f.factor(centre) * sums[m]) / unit ** m;
}

/** The divided difference at each ascending list of 2 to order + 1 indices, keyed by the joined list. */
function tabulate(f: ScalarFunction, values: Vector, order: number): Record<string, number> {
  // The recurrence loses a factor of about 2/reach at each level, so higher orders keep to the series for longer.
  const reach = order > 2 ? 1 / 3 : 1 / 16;
  const terms = order > 2 ? 40 : 14;
  const table: Record<string, number> = {};
  const difference = (indices: number[]): number => {
    const x = indices.map((i) => values[i]);
    const m = x.length - 1;
    if (indices[0] === indices[m]) return bySeries(f, x, 1);
    if (m === 1) return f.slope(Math.min(x[0], x[1]), Math.max(x[0], x[1]));
    if (x[m] - x[0] <= reach * f.unit(x[0])) return bySeries(f, x, terms);
    return (table[indices.slice(1).join()] - table[indices.slice(0, m).join()]) / (x[m] - x[0]);
  };
  const visit = (indices: number[], more: number): void => {
    if (more === 0) table[indices.join()] = difference(indices);
    else for (let i = indices.at(-1) ?? 0; i < values.length; i++) visit([...indices, i], more - 1);
  };
  for (let points = 2; points <= order + 1; points++) visit([], points);
  return table;
}

/** An ascending list with one more index. */
function inserted(indices: number[], index: number): number[] {
  const list = indices.concat(index);
  for (let k = indices.length; k > 0 && list[k - 1] > index; k--) exchange(list, k - 1, k);
  return list;
}

/** The entries of f(Λ + E), for a perturbation E. Beyond first order, `values` must ascend. */
export function expansion(f: ScalarFunction, values: Vector, E: Matrix): (i: number, j: number) => number {
  const order = derivativeOrder();
  const table = tabulate(f, values, order);
  const paths = (from: number, to: number, visited: number[], product: number): number => {
    let sum = table[visited.join()] * (product * E[from][to]);
    if (visited.length > order) return sum;
    for (let k = 0; k < values.length; k++) sum += paths(k, to, inserted(visited, k), product * E[from][k]);
    return sum;
  };
  return (i, j) => (i === j ? f.value(values[i]) : 0) + (order > 0 ? paths(i, j, inserted([i], j), 1) : 0);
}

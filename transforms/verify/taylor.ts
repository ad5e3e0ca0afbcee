import { factorial } from '../math/series.js';
import { defaultTolerance } from './differences.js';
import { type LadderOptions, sampleLadder, type VectorFunction } from './ladder.js';

export interface TaylorTest {
  ok: boolean;
  /** The order at which the remainder falls, for the worst output; Infinity if it is all rounding. */
  order: number;
  /** One more than the number of derivatives. */
  expected: number;
  /** The index of the worst output, and its remainder at each step. */
  output: number;
  steps: number[];
  remainders: number[];
}

/** Where the remainder has fallen at one order three times in a row, and that order. */
function steadyOrders(steps: number[], remainders: number[], floor: number): { k: number; order: number }[] {
  const orders = steps.map((h, k) =>
    remainders[k + 1] > floor ? Math.log(remainders[k] / remainders[k + 1]) / Math.log(h / steps[k + 1]) : NaN,
  );
  return orders.flatMap((order, k) =>
    k >= 2 && [1, 2].every((j) => Math.abs(orders[k - j] - order) < 0.05) ? [{ k, order }] : [],
  );
}

/**
 * Checks that f(x + hv) − f(x) − h d₁ − h²/2 d₂ − … falls faster than its last term, where `derivatives` holds
 * d₁, d₂, … along `v`. It fails if a remainder stays in proportion to h or h² (a term is wrong) at all steps that
 * rounding leaves readable.
 */
export function taylorTest(
  f: VectorFunction,
  x: Float64Array,
  v: Float64Array,
  derivatives: ArrayLike<number>[],
  { tolerance = defaultTolerance, ...options }: LadderOptions & { tolerance?: number } = {},
): TaylorTest {
  let ladder = sampleLadder(f, x, v, 1, options);
  if (!ladder.values.some((y) => y?.every(Number.isFinite))) ladder = sampleLadder(f, x, v, -1, options, ladder.base);
  const { base, steps, values } = ladder;
  const expected = derivatives.length + 1;
  const largest = (vector: Float64Array): number => vector.reduce((max, entry) => Math.max(max, Math.abs(entry)), 0);
  const reach = (largest(x) || 1) / largest(v);
  let worst: TaylorTest = { ok: true, order: Infinity, expected, output: 0, steps, remainders: [] };

  base.forEach((y, i) => {
    const terms = derivatives.map((d, q) => d[i] / factorial(q + 1));
    const changes = values.map((value) => (value ? value[i] - y : NaN));
    const remainders = steps.map((h, k) => Math.abs(terms.reduce((r, term, q) => r - term * h ** (q + 1), changes[k])));
    const floor = 100 * Math.max(Number.EPSILON * Math.abs(y), options.rounding?.[i] ?? 0);
    const isConstant = changes.every((change) => !change);
    const top = changes.findIndex(Number.isFinite);
    const steady = steadyOrders(steps, remainders, floor);
    const isWrongTerm = ({ k, order }: { k: number; order: number }): boolean => {
      const q = Math.round(order);
      if (q < 1 || q >= expected || Math.abs(order - q) > 0.005) return false;
      // Far beyond a narrow feature the terms themselves are the remainder; closer in, the right order appears.
      if (steady.some((run) => run.k > k && run.order > q + 0.5)) return false;
      // Where the function stands still, only a term that is far above rounding at the point's own scale is wrong.
      const moves = [-1, 0, 1].every((j) => changes[k + j + 1] !== 0 && changes[k + j] / changes[k + j + 1] > 2);
      const visible = Math.max(1e5 * floor, 1e-9 * (Math.abs(y) || 1));
      if (!moves && !(isConstant && Math.abs(terms[q - 1]) * reach ** q > visible)) return false;
      const size = (j: number): number => (remainders[k] * Math.abs(steps[j] / steps[k]) ** q) / 10;
      if (10 * size(k) <= tolerance * Math.abs(terms[q - 1] * steps[k] ** q)) return false;
      if (size(top) < 1e-11 * Math.abs(changes[top])) return false;
      // A wrong term would show at every step. Two steps in a row that lack it point to rounding or a kink nearby.
      const lacks = (j: number): boolean => size(j) > floor && remainders[j] < size(j) && changes[j] !== 0;
      const vanishes = (j: number): boolean => terms[q - 1] === 0 && changes[j] === 0 && size(j) > floor;
      return !steps.some((_, j) => (lacks(j) && lacks(j + 1)) || (vanishes(j) && vanishes(j + 1)));
    };
    const fault = terms.every(Number.isFinite) ? steady.find(isWrongTerm) : { order: 0 };
    const order = (fault ?? steady.find((run) => run.order > expected - 0.95))?.order ?? Infinity;
    if (i === 0 || order < worst.order) worst = { ok: !fault, order, expected, output: i, steps, remainders };
  });
  return worst;
}

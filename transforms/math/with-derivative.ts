// A user's own derivative rule: f(x₀ + δ) = f(x₀) + ∫₀¹ rule(x₀ + tδ, δ) dt, to the order in use.
import { InputError } from '../errors.js';
import { atOrder, blackBox, derivativeOrder, detached, perturbation } from '../intrinsics.js';
import type { Like } from '../shapes.js';

/** `a` with each number replaced by `combine` of it and its counterpart in `b`. */
function zip<T>(a: T, b: unknown, combine: (a: number, b: number) => number): T {
  if (typeof a !== 'number' && (typeof a !== 'object' || a === null)) return a;
  const isList = Array.isArray(a) || ArrayBuffer.isView(a);
  const list = a as unknown[];
  const other = b as Record<string | number, unknown>;
  if (typeof b !== typeof a || b === null || (isList && other.length !== list.length))
    throw new InputError("The rule of withDerivative must return a value in the shape of the function's result.");
  if (typeof a === 'number') return combine(a, b as number) as T;
  if (isList) return list.map((item, i) => zip(item, other[i], combine)) as T;
  return Object.fromEntries(Object.entries(a).map(([key, item]) => [key, zip(item, other[key], combine)])) as T;
}

/** Node i of the n-point Gauss rule on [0, 1], by Newton's method on the Legendre polynomial. */
function gaussPoint(n: number, i: number): { at: number; weight: number } {
  let x = Math.cos((Math.PI * (i + 0.75)) / (n + 0.5));
  let slope = 1;
  for (let step = 0; step < 6; step++) {
    let before = 1;
    let p = x;
    for (let k = 2; k <= n; k++) {
      const next = ((2 * k - 1) * x * p - (k - 1) * before) / k;
      before = p;
      p = next;
    }
    slope = (n * (x * p - before)) / (x * x - 1);
    x -= p / slope;
  }
  return { at: (1 + x) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
}

/**
 * `f`, with `rule(x, direction)` as its derivative along `direction`. Higher derivatives are those of the rule, which
 * may call the returned function. If `f` cannot be read, as a library's function often cannot, it is called as it is.
 */
export function withDerivative<X, Y>(f: (x: X) => Y, rule: (x: X, direction: Like<X>) => Like<Y>): (x: X) => Y {
  if (typeof f !== 'function' || typeof rule !== 'function')
    throw new InputError('withDerivative needs a function and its rule, (x, direction) => derivative.');
  return (x) => {
    const order = derivativeOrder();
    if (order === 0) return blackBox(f, x);
    const changes: number[] = [];
    zip(x, x, (leaf) => changes.push(perturbation(leaf)));
    let y = blackBox(f, detached(x));
    // The integrand is a polynomial in t of degree order − 1.
    const points = (order + 1) >> 1;
    for (let i = 0; i < points; i++) {
      const { at, weight } = gaussPoint(points, i);
      // The rule sees constant unit directions: δ itself would lose an order in any local solve that it went through.
      for (let k = 0; k < changes.length; k++) {
        let leaf = 0;
        const unit = zip(x, x, () => (leaf++ === k ? 1 : 0)) as Like<X>;
        const point = zip(x, x, (value) => detached(value) + at * perturbation(value));
        const slope = atOrder(order - 1, () => (order === 1 ? blackBox(rule, detached(x), unit) : rule(point, unit)));
        y = zip(y, slope, (sum, term) => sum + weight * changes[k] * term);
      }
    }
    return y;
  };
}

// Functions of a squared length that are smooth through zero, where their closed forms are 0/0. The switch to a
// series is made on a constant, since both sides of it are one function and there is no tie to break.
import { derivativeOrder, detached } from '../intrinsics.js';

/** k!, for a whole number k. */
export const factorial = (k: number): number => (k > 1 ? k * factorial(k - 1) : 1);

export const reciprocalFactorials = Object.freeze(Array.from({ length: 171 }, (_, k) => 1 / factorial(k)));

/** Σ coefficient(m) (−s)ᵐ, for m up to `last`. */
function alternating(s: number, last: number, coefficient: (m: number) => number): number {
  let sum = 0;
  for (let m = last; m >= 0; m--) sum = coefficient(m) - s * sum;
  return sum;
}

function closedForm(k: number, s: number): number {
  if (k > 2) return (reciprocalFactorials[k - 2] - closedForm(k - 2, s)) / s;
  const angle = Math.sqrt(s);
  if (k === 0) return Math.cos(angle);
  return k === 1 ? Math.sin(angle) / angle : (2 * Math.sin(angle / 2) ** 2) / s;
}

/** Stumpff's cₖ(s) = Σ (−s)ᵐ/(2m + k)!, for s ≥ −1. With s = θ² it is cos θ, sin θ/θ, (1 − cos θ)/θ², and so on. */
export const stumpff = (k: number, s: number): number =>
  detached(s) < 1 ? alternating(s, 9 + derivativeOrder(), (m) => reciprocalFactorials[2 * m + k]) : closedForm(k, s);

/** atan(√s)/√s */
export const arctangentRatio = (s: number): number =>
  detached(s) < 1 / 16
    ? alternating(s, 12 + 2 * derivativeOrder(), (m) => 1 / (2 * m + 1))
    : Math.atan(Math.sqrt(s)) / Math.sqrt(s);

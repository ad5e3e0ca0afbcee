import { mapMesh, rectangleMesh } from 'pistou/fem';
import { expect } from 'vitest';
import { watch } from '../watching.js';

/** The warnings of the rest of this test. */
export function warnings() {
  const found: string[] = [];
  watch({ warn: (message) => found.push(message) });
  return found;
}

export const error = (value: number, exact: number) => Math.abs(value / exact - 1);

/** A quarter ring: `left` is the inner arc, `right` the outer, `bottom` on the x axis and `top` on the y axis. */
export const quarterRing = (inner: number, outer: number, divisions: number[]) =>
  mapMesh(rectangleMesh({ divisions, degree: 2 }), ([s, t]) => {
    const r = inner + s * (outer - inner);
    return [r * Math.sin((Math.PI * (1 - t)) / 2), r * Math.sin((Math.PI * t) / 2)];
  });

export const mirrors = (...groups: string[]) => groups.map((on) => ({ on, symmetry: true }));

/** The root of an increasing function. */
export function bisect(f: (x: number) => number, low: number, high: number) {
  for (let k = 0; k < 100; k++) {
    const middle = (low + high) / 2;
    if (f(middle) < 0) low = middle;
    else high = middle;
  }
  return low;
}

/** Each relative residual is at most ten times the square of the one before, until it meets Newton's tolerance. */
export function expectQuadratic(residuals: number[]) {
  expect(residuals.length).toBeGreaterThan(3);
  residuals.slice(1).forEach((r, k) => expect(r).toBeLessThan(Math.max(10 * residuals[k] ** 2, 1e-10)));
}

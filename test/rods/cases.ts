import { diagonalSection, withParameters } from 'pistou/laws';
import { expect } from 'vitest';

export const stiffness = (EA, EI = 200) => withParameters(diagonalSection, { EA, EI2: EI, EI3: EI });

/** Gebhardt and Romero (2021), §5.1 */
export const cantilever = { from: [0, 0, 0], to: [40, 0, 0], section: stiffness(100), elements: 40, left: 'clamped' };
export const plane = { ...cantilever, from: [0, 0], to: [40, 0] };

/** §5.2, for a steel rod of the given diameter */
export function steel(diameter) {
  const A = (Math.PI * diameter ** 2) / 4;
  const I = (Math.PI * diameter ** 4) / 64;
  return {
    from: [0, 0, 0],
    to: [10, 0, 0],
    section: stiffness(2e11 * A, 2e11 * I),
    mass: 7900 * A,
    rotaryInertia: 7900 * I,
  };
}
export const triangle = (time) => Math.max(0, 1 - Math.abs(4 * time - 1));

export function expectNear(actual, expected, tolerance) {
  expect(actual).toHaveLength(expected.length);
  const misfit = Math.max(...actual.map((x, k) => Math.abs(x - expected[k])));
  expect(misfit, `${actual} against ${expected}`).toBeLessThan(tolerance);
}

export const pinned = { from: [0, 0], to: [1, 0], section: stiffness(1e7, 1e3), mass: 1, elements: 4, left: 'pinned' };

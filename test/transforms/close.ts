import { expect } from 'vitest';

export const numbersOf = (value) =>
  typeof value === 'number' ? [value] : Object.values(value ?? {}).flatMap(numbersOf);

const shapeOf = (value) =>
  typeof value === 'number'
    ? 0
    : Array.isArray(value) || ArrayBuffer.isView(value)
      ? Array.from(value, shapeOf)
      : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, shapeOf(item)]));

/** The same shape, and every entry within `tolerance` of the largest expected one (or of 1). */
export function expectClose(actual, expected, tolerance = 1e-12) {
  expect(shapeOf(actual)).toEqual(shapeOf(expected));
  const [got, wanted] = [numbersOf(actual), numbersOf(expected)];
  const scale = wanted.reduce((most, x) => Math.max(most, Math.abs(x)), 1);
  const error = got.reduce((most, x, i) => Math.max(most, Math.abs(x - wanted[i])), 0);
  expect(error, `got ${got.slice(0, 12)}, expected ${wanted.slice(0, 12)}`).toBeLessThanOrEqual(tolerance * scale);
}

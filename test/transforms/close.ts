import { expect } from 'vitest';

export const numbersOf = (value) =>
  typeof value === 'number' ? [value] : Object.values(value ?? {}).flatMap(numbersOf);

function shapeOf(value) {
  if (typeof value === 'number') return 0;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value, shapeOf);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, shapeOf(item)]));
}

/** The same shape, and every entry within `tolerance` of the largest expected one (or of 1). */
export function expectClose(actual, expected, tolerance = 1e-12) {
  expect(shapeOf(actual)).toEqual(shapeOf(expected));
  const got = numbersOf(actual);
  const wanted = numbersOf(expected);
  const scale = wanted.reduce((most, x) => Math.max(most, Math.abs(x)), 1);
  const error = got.reduce((most, x, i) => Math.max(most, Math.abs(x - wanted[i])), 0);
  expect(error, `got ${got.slice(0, 12)}, expected ${wanted.slice(0, 12)}`).toBeLessThanOrEqual(tolerance * scale);
}

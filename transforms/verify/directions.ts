export const unitVector = (length: number, j: number): Float64Array => new Float64Array(length).fill(1, j, j + 1);

/** Entries of either sign and of size ½ to 1, so that none is left out. The same seed gives the same vector. */
export function randomVector(length: number, seed: number): Float64Array {
  let state = Math.imul(seed + 1, 0x9e3779b9);
  return new Float64Array(length).map(() => {
    // Marsaglia's xorshift32.
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state < 0 ? -0.5 : 0.5) + state / 2 ** 32;
  });
}

/**
 * A random direction at `x`. With an even seed each entry moves in proportion to its own size, as entries in different
 * units need; with an odd seed all move alike, as the nearly zero entries of a field need.
 */
export function randomDirection(x: Float64Array, seed: number): Float64Array {
  const typical = x.reduce((sum, entry) => sum + Math.abs(entry), 0) / x.length || 1;
  return randomVector(x.length, seed).map((entry, j) => entry * ((seed % 2 === 0 && Math.abs(x[j])) || typical));
}

/** Uniform numbers in [0, 1) from a 32-bit xorshift (Marsaglia 2003), so that every run repeats exactly. */
export function randomStream(seed = 1): () => number {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** Entries uniform in [−1, 1). */
export function randomVector(n: number, random = randomStream()): Float64Array {
  const x = new Float64Array(n);
  for (let i = 0; i < n; i++) x[i] = 2 * random() - 1;
  return x;
}

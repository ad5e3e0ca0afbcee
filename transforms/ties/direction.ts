// Ties are broken as if the input x were moved to x + ε v, for an infinitesimal ε > 0 and a generic direction v
// (lexicographic differentiation: Nesterov 2005; Khan and Barton 2015). All choices then belong to one piece of the
// function, and if the function is smooth, every piece has its true derivatives.

/** One way to move off a tie. */
export interface Side<T = number> {
  /** Picks one of the generic directions. */
  stream: T;
  /** The factor on the direction of the input: 1, −1, or 0 to leave the input where it is. */
  outer: T;
  /** The same for the arguments of derivatives that the function itself takes. */
  inner: T;
}

/** Entries have 26 bits, so that sums of them are exact and a slope that should cancel does. */
export const RESOLUTION = 2 ** 26;
/** Any irrational number would do. With this one, no two of the first twelve entries keep their relative sign in all streams. */
export const FIRST_STREAM = 0.4178141421356237;
export const STREAM_SPACING = 0.1415926535897932;
/** Each stirs the entries by h ↦ c h (1 + h) mod 1, which leaves no linear relation between them. */
export const STIRS = [8191, 127];
/** The direction of an inner argument is this many streams on from that of the input. */
export const INNER_STREAM = 100;

const fraction = (x: number): number => x - Math.floor(x);

/** Entry k of a direction, between −1 and 1. */
export function directionEntry(stream: number, k: number): number {
  let hash = fraction((FIRST_STREAM + STREAM_SPACING * stream) * (k + 1));
  for (const stir of STIRS) hash = fraction(stir * hash * (1 + hash));
  return Math.floor(2 * RESOLUTION * hash) / RESOLUTION - 1;
}

// An inner argument y moves by (RELATIVE |ẏ| + ABSOLUTE) ε w, on top of the ẏ ε that it has from the input. That is
// too little to overrule the input, in any units, and decides the ties that the input leaves open.
export const RELATIVE = 2 ** -20;
export const ABSOLUTE = 2 ** -100;

/** How many passes of open-ended loops a side may take. Beyond a tie, `while (x > 0) x /= 2` never ends. */
export const PASS_FACTOR = 2;
export const SPARE_PASSES = 1000;

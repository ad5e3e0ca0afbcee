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
export const STREAM_SPACING = 0.7310585786;
export const FIRST_STREAM = 2.3;
/** The direction of an inner argument is this many streams on from that of the input. */
export const INNER_STREAM = 100;

/** Entry k of a direction. A phase that is quadratic in k leaves no linear relation between the entries. */
export const directionEntry = (stream: number, k: number): number =>
  Math.round(RESOLUTION * Math.sin((FIRST_STREAM + STREAM_SPACING * stream) * (k + 1) * (k + 1))) / RESOLUTION;

// An inner argument y moves by (RELATIVE |ẏ| + ABSOLUTE) ε w, on top of the ẏ ε that it has from the input. That is
// too little to overrule the input, in any units, and decides the ties that the input leaves open.
export const RELATIVE = 2 ** -20;
export const ABSOLUTE = 2 ** -100;

/** How many passes of open-ended loops a side may take. Beyond a tie, `while (x > 0) x /= 2` never ends. */
export const PASS_FACTOR = 2;
export const SPARE_PASSES = 1000;

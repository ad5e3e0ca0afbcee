// How much the evaluator spells out. Small tensor code is best as straight-line scalars, where products with zero
// seeds fold away. Larger code is best as loops over buffers throughout, since V8 is slow to optimise long code.

export interface Limits {
  /** Whether records, booleans and ragged rows go into buffers too, and loops find their counters. */
  compact: boolean;
  /** A loop of more passes stays a loop. */
  passes: number;
  /** So does one of more than `fewPasses` whose passes together would make more operations than this. */
  nest: number;
  fewPasses: number;
  /** A longer array starts in a buffer. */
  cells: number;
  /** A run-time index selects among this many cells; more move to a buffer. */
  selected: number;
  /** The operations and calls that all the unrolled loops of more than `fewPasses` may make between them. */
  budget: number;
}

/** For element kernels, whose two lanes need code without buffers, and for exported source. */
export const UNROLLED: Limits = {
  compact: false,
  passes: 64,
  nest: 20_000,
  fewPasses: 4,
  cells: 256,
  selected: 12,
  budget: Infinity,
};

/** What generated JavaScript tries first. A function that needs a buffer or a long loop counts as over budget. */
export const SMALL: Limits = { ...UNROLLED, budget: 2000 };

/** A Jacobian or Hessian gains more from straight-line code, as its zeros fold away there. */
export const SMALL_JACOBIAN: Limits = { ...UNROLLED, budget: 5000 };

/** For a function that is not small. Six is the length of a symmetric tensor, so a law in a long loop stays unrolled. */
export const COMPACT: Limits = {
  compact: true,
  passes: 6,
  nest: 2000,
  fewPasses: 2,
  cells: 6,
  selected: 3,
  budget: Infinity,
};

/** Thrown when the function is not small, so that evaluation starts over with loops. */
export const OVER_BUDGET = Symbol('over budget');

// Samples of a function along a line, at steps that fall geometrically from the size of the point to its last bits.
// No single step suits every function, and none is known beforehand when the units are the user's.
import { isRetriable, SolveError } from '../errors.js';

export type VectorFunction = (x: Float64Array) => Float64Array;

/** Far from a power of two, whose steps would hide rounding errors and alias periodic functions. */
export const ratio = 2.3;

export interface Ladder {
  /** f(x). */
  base: Float64Array;
  /** The first step that the size of the point suggests. Larger ones are added where rounding asks for them. */
  natural: number;
  /** Signed, largest first. */
  steps: number[];
  /** f(x + step v) for each step; undefined where `f` threw. */
  values: (Float64Array | undefined)[];
}

export interface LadderOptions {
  /** The first step along `v`. By default it is found from `x` and from how much `f` changes. */
  step?: number;
  /** The most evaluations on each side, for an expensive `f`; 8 are the least that give an estimate. */
  evaluations?: number;
  /** The absolute error of each output, if more is known than samples show: the tolerance of an inner solve, say. */
  rounding?: ArrayLike<number>;
}

export const along = (x: Float64Array, v: Float64Array, step: number): Float64Array =>
  x.map((entry, j) => entry + step * v[j]);

/** A point outside the domain of `f` is one sample less, not an error. */
export function attempt<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof SolveError && !isRetriable(error)) throw error;
    return undefined;
  }
}

export function sampleLadder(
  f: VectorFunction,
  x: Float64Array,
  v: Float64Array,
  side: 1 | -1,
  { step, evaluations = Infinity }: LadderOptions = {},
  base = f(x.slice()),
): Ladder {
  if (v.length !== x.length) throw new RangeError(`The direction has ${v.length} entries, and the point ${x.length}.`);
  let lead = 0;
  let size = 0;
  for (let j = 0; j < x.length; j++) {
    if (Math.abs(v[j]) > Math.abs(v[lead])) lead = j;
    if (v[j] !== 0) size = Math.max(size, Math.abs(x[j]));
  }
  const unit = 1 / (Math.abs(v[lead]) || 1);
  const at = (h: number): Float64Array | undefined => {
    const y = attempt(() => f(along(x, v, h)));
    return y?.length === base.length ? y : undefined;
  };
  // Whether rounding, not curvature, limits the step: no output has moved much, or bent by more than a trace.
  const isShort = (h: number): boolean => {
    const far = at(h);
    const near = at(h / ratio);
    const close = at(h * 1e-5);
    if (!far || !near || !close) return false;
    return base.every((y, i) => {
      const change = Math.abs(far[i] - y);
      const bend = Math.abs(far[i] - y - ratio * (near[i] - y));
      return change <= 1e-4 * Math.abs(y) || close[i] === y || (bend > 1e-10 * change && bend < 1e-3 * change);
    });
  };

  // A tiny entry may be a rounded zero, so its size says nothing. Any other keeps its sign: it may be a time step.
  const tiny = size < 1e-6;
  const natural = step ?? 0.1 * unit * (tiny ? 1 : size);
  let top = natural;
  // How many times the first step may grow a hundredfold.
  let rises = side * v[lead] * x[lead] > 0 ? 2 : 0;
  if (tiny) rises = 6;
  if (step !== undefined) rises = 0;
  let spent = 0;
  while (spent < 3 * rises && evaluations - spent >= 11) {
    spent += 3;
    if (!isShort(side * top)) break;
    top *= 100;
  }

  const bottom = unit * (size === 0 ? 1e-30 : Math.max(2e-15 * size, 1e-300));
  const steps: number[] = [];
  for (let h = top; h > bottom && steps.length < evaluations - spent; h /= ratio) {
    // The step that is really taken, once x + h has been rounded.
    const taken = (x[lead] + side * h * v[lead] - x[lead]) / v[lead];
    steps.push(taken || side * h);
  }
  return { base, natural, steps, values: steps.map(at) };
}

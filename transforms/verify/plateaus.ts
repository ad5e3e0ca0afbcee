// One-sided slopes of one output, by Richardson extrapolation over every run of five steps of a ladder.
// A plateau is a range of steps over which these agree. There can be several: a kink nearby, a shortcut or rounding
// each make a function look different from close up.
import { type Ladder, ratio } from './ladder.js';

export interface Slope {
  value: number;
  /** An estimate of the absolute error. */
  error: number;
  /** The smallest step that was used, with its sign. */
  step: number;
  /** How many times that step exceeds the one that the size of the point suggests; at least 1. */
  distance: number;
  /** Whether the error is small against the change of the function over these steps. */
  converged: boolean;
  /** Whether the function did not change at all. */
  flat: boolean;
}

export interface Side {
  /** Finest first. */
  plateaus: Slope[];
  /** The shortest step at which the function changes. */
  onset: number;
  /** Set if the difference quotient grows without bound: as 1/h at a jump, more slowly at an infinite slope. */
  blowUp?: { kind: 'jump' | 'infinite'; sign: number; step: number };
}

const width = 5;
/** How many error estimates two numbers must be apart to count as different. */
export const safety = 10;

export const agree = (a: Slope, b: Slope): boolean => Math.abs(a.value - b.value) <= safety * (a.error + b.error);

/** The weights that extrapolate a polynomial through values at these steps to step zero. */
const weightsOf = (steps: number[]): number[] =>
  steps.map((h, i) => steps.reduce((weight, other, j) => (i === j ? weight : (weight * other) / (other - h)), 1));

function blowUpOf(changes: Float64Array, steps: number[]): Side['blowUp'] {
  const last = steps.length - 1;
  if (last < 12) return undefined;
  const orders = Array.from({ length: 12 }, (_, k) => {
    return Math.log(changes[last - k - 1] / changes[last - k]) / Math.log(steps[last - k - 1] / steps[last - k]);
  });
  if (!orders.every((order) => order < 0.98 && order > -0.01)) return undefined;
  const kind = orders[0] < 0.01 ? 'jump' : 'infinite';
  return { kind, sign: Math.sign(changes[last] / steps[last]), step: steps[last - 2] };
}

/** `changes` holds f(x + step v) − f(x), each uncertain by at least `rounding`. */
function plateausOf(
  changes: Float64Array,
  steps: number[],
  weights: number[][],
  rounding: number,
  natural: number,
): Slope[] {
  const estimates = weights.map(() => 0);
  const noise = weights.map(() => 0);
  for (let k = weights.length - 1; k >= 0; k--) {
    for (let j = 0; j < width; j++) estimates[k] += (weights[k][j] * changes[k + j]) / steps[k + j];
    // In units of f, where rounding is the same for all steps; so finer runs are further samples of it.
    const disagreement = Math.abs((estimates[k] - estimates[k + 1]) * steps[k + width - 1]);
    noise[k] = disagreement + 4 * (rounding + Number.EPSILON * Math.abs(changes[k + width - 1]));
  }
  const growth = (k: number): number => Math.log(noise[k] / noise[k + 1]) / Math.log(ratio);

  const plateaus: Slope[] = [];
  let best = undefined as Slope | undefined;
  let smooth = false;
  for (let k = weights.length - 4; k >= 0; k--) {
    const step = steps[k + width - 1];
    const error = Math.max(noise[k], noise[k + 1], noise[k + 2]) / Math.abs(step);
    if (!Number.isFinite(error)) continue;
    const secant = Math.abs(changes[k + width - 1] / step);
    const flat = changes[k] === 0 && secant === 0;
    const converged = error < 1e-3 * Math.max(secant, Math.abs(estimates[k]));
    const slope = {
      value: estimates[k],
      error,
      step,
      distance: Math.max(1, Math.abs((30 * step) / natural)),
      converged,
      flat,
    };
    // Truncation errors grow by a steady power of the ratio; a kink or a rounding step comes all at once.
    smooth ||= noise[k] > ratio ** (width + 0.5) * noise[k + 1] && Math.abs(growth(k) - growth(k + 1)) < 0.4;
    if (!best || (agree(best, slope) && (error < best.error || (best.flat && converged)))) {
      best = slope;
      smooth = false;
    } else if (converged && !agree(best, slope)) {
      const gap = Math.abs(slope.value - best.value);
      // Beyond a smooth feature, however narrow, the function says nothing more about this point.
      if (smooth && !best.flat && gap > 1e5 * best.error) break;
      if (best.converged || best.flat || gap > 1e3 * best.error) plateaus.push(best);
      best = slope;
      smooth = false;
    }
  }
  return best ? [...plateaus, best] : [];
}

/** Returns a function from the index of an output to what the ladder says of its slope. */
export function slopesOn(
  { base, natural, steps, values }: Ladder,
  known?: ArrayLike<number>,
): (output: number) => Side {
  const weights = steps.slice(width - 1).map((_, k) => weightsOf(steps.slice(k, k + width)));
  const changes = new Float64Array(steps.length);
  const largest = (values.find(Boolean) ?? base).reduce((max, y) => (Math.abs(y) > max ? Math.abs(y) : max), 0);

  return (i) => {
    let least = Infinity;
    let most = 0;
    for (let k = 0; k < steps.length; k++) {
      changes[k] = (values[k]?.[i] ?? NaN) - base[i];
      if (!changes[k]) continue;
      least = Math.min(least, Math.abs(changes[k]));
      most = Math.max(most, Math.abs(changes[k]));
    }
    // An exact zero shows no rounding of its own. It is taken to be a difference of numbers like those around it.
    const size = Math.abs(base[i]) || (least < Infinity ? least : largest || 1);
    const rounding = Math.max(Number.EPSILON * size, known?.[i] ?? 0);
    const onset = Math.abs(steps[changes.findLastIndex(Boolean)]);
    const plateaus = plateausOf(changes, steps, weights, rounding, natural);
    if (plateaus.some((slope) => slope.converged)) return { plateaus, onset };
    const blowUp = blowUpOf(changes, steps);
    if (blowUp && Math.abs(changes.at(-1)!) > 100 * rounding) return { plateaus: [], blowUp, onset };
    // A value that repeats and never settles into a slope moves in whole rounding units of some larger number,
    // unless its least change is a large one, as past a kink.
    const repeats = changes.filter((change, k) => change === changes[k + 1]);
    const isQuantised = repeats.some(Boolean) || (repeats.length > 0 && least < Math.max(1e-8 * most, 1e-12));
    const unsettled = isQuantised ? plateausOf(changes, steps, weights, Math.max(rounding, least), natural) : plateaus;
    // Standing still over a long step does not show that the slope is smaller than rounding at the natural one.
    for (const slope of unsettled) slope.error *= slope.distance;
    return { plateaus: unsettled, onset };
  };
}

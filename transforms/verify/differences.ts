// Finite differences along a direction, and their verdict on a derivative that is claimed.
import { type LadderOptions, sampleLadder, type VectorFunction } from './ladder.js';
import { agree, safety, type Side, type Slope, slopesOn } from './plateaus.js';

export type { LadderOptions, VectorFunction };

export const defaultTolerance = 1e-6;

export interface Comparison {
  /**
   * `shortcut`: the claim holds only in a tiny region, and on both sides of it the function has one other slope.
   * `infinite`: the claim and the slope are both infinite. `unknown`: `f` could not be evaluated on either side.
   */
  verdict: 'agrees' | 'wrong' | 'shortcut' | 'kink' | 'discontinuity' | 'infinite' | 'unknown';
  /** The slope by finite differences, and an estimate of its absolute error. */
  value: number;
  uncertainty: number;
  /** The relative error of the claim; 0 where there is no derivative to compare it with. */
  error: number;
  /** The slopes from below and from above; NaN where there is none. */
  left: number;
  right: number;
  /** Signed steps at which the function shows these slopes, or its jump. */
  steps: number[];
}

/** |a − b| over their size, or over the size that `uncertainty` can confirm to `tolerance`, whichever is larger. */
export function relativeError(a: number, b: number, uncertainty: number, tolerance: number): number {
  if (a === b) return 0;
  const error = Math.abs(a - b) / Math.max(Math.abs(a), Math.abs(b), (safety * uncertainty) / tolerance);
  return Number.isNaN(error) ? Infinity : error;
}

function sides(f: VectorFunction, x: Float64Array, v: Float64Array, options: LadderOptions): Side[][] {
  const base = f(x.slice());
  const [left, right] = ([-1, 1] as const).map((side) =>
    slopesOn(sampleLadder(f, x, v, side, options, base), options.rounding),
  );
  return Array.from(base, (_, i) => [left(i), right(i)]);
}

const sharpest = (slopes: Slope[]): Slope => slopes.reduce((a, b) => (b.error < a.error ? b : a));

/** The coarsest slope that both sides show, or the only side that has any. */
function common([left, right]: Side[]): Slope | undefined {
  if (!left.plateaus.length || !right.plateaus.length) return left.plateaus.at(-1) ?? right.plateaus.at(-1);
  for (const a of left.plateaus.toReversed()) {
    const b = right.plateaus.findLast((slope) => agree(a, slope));
    if (b) return sharpest([a, b]);
  }
  return undefined;
}

/** The derivative of each output along `v`, with an estimate of its error. At a kink: the mean slope, ± half the gap. */
export function finiteDifference(
  f: VectorFunction,
  x: Float64Array,
  v: Float64Array,
  options: LadderOptions = {},
): { value: Float64Array; error: Float64Array } {
  const slopes = sides(f, x, v, options).map((both) => {
    const [a, b] = both.map((side) => side.plateaus[0]?.value);
    return common(both) ?? { value: (a + b) / 2, error: Math.abs(a - b) / 2 };
  });
  return { value: Float64Array.from(slopes, (s) => s.value), error: Float64Array.from(slopes, (s) => s.error) };
}

function judge(both: Side[], claim: number, tolerance: number): Comparison {
  // An estimate that never settled may be off by more than its last change, as for x^1.01 at 0.
  const uncertaintyOf = (slope: Slope): number => (slope.converged || slope.flat ? 1 : 10) * slope.error;
  const errorOf = (slope: Slope): number => relativeError(claim, slope.value, uncertaintyOf(slope), tolerance);
  const errorWithoutSlope = (verdict: Comparison['verdict']): number => (verdict === 'wrong' ? Infinity : 0);
  const report = (verdict: Comparison['verdict'], shown: (Slope | undefined)[], slope?: Slope): Comparison => ({
    verdict,
    value: slope?.value ?? NaN,
    uncertainty: slope ? uncertaintyOf(slope) : NaN,
    error: slope ? errorOf(slope) : errorWithoutSlope(verdict),
    left: shown[0]?.value ?? NaN,
    right: shown[1]?.value ?? NaN,
    steps: both.flatMap((side, s) => side.blowUp?.step ?? shown[s]?.step ?? []),
  });
  const [finest, coarsest] = [0, -1].map((k) => both.map((side) => side.plateaus.at(k)));

  const blowUps = both.flatMap((side) => side.blowUp ?? []);
  if (blowUps.some(({ kind }) => kind === 'jump')) return report('discontinuity', finest);
  if (blowUps.length) {
    const matches = blowUps.some(({ sign }) => claim === sign * Infinity);
    const cusp = blowUps.length === 2 ? blowUps[0].sign !== blowUps[1].sign : finest.some(Boolean);
    if (matches || cusp) return report(matches ? 'infinite' : 'kink', finest);
    return { ...report('wrong', finest), value: blowUps[0].sign * Infinity };
  }
  const present = both.filter((side) => side.plateaus.length);
  if (!present.length) return report('unknown', finest);

  // Rounding cannot hide from one side a slope that the other resolves at far shorter steps.
  for (const [s, { onset, plateaus }] of both.entries()) {
    const seen = both[1 - s].plateaus.find((slope) => slope.converged && Math.abs(slope.value) > 1e3 * slope.error);
    if (!seen || plateaus.some((slope) => slope.converged) || !(onset > 1e4 * both[1 - s].onset)) continue;
    return report('kink', [seen, seen].with(s, { ...seen, value: 0, step: -seen.step }));
  }

  const matched = present.map((side) => side.plateaus.findLast((slope) => errorOf(slope) <= tolerance));
  const shared = common(both);
  if (matched.every((slope) => slope !== undefined)) {
    // Beyond a real feature the outer formula misses f(x), which spoils its plateau. Beyond a shortcut it does not.
    // From far enough away, though, any feature looks like a point.
    const cutOff = (slope: Slope): boolean =>
      errorOf(slope) > Math.max(tolerance, 1e-2) && slope.distance * slope.error < 1e-6 * Math.abs(slope.value - claim);
    const outer = coarsest.filter((slope) => slope !== undefined);
    if (outer.every(cutOff) && agree(outer[0], outer.at(-1)!)) return report('shortcut', coarsest, sharpest(outer));
    return report('agrees', present.length === 2 ? matched : finest, sharpest(matched));
  }
  if (!shared) return report('kink', finest);
  // A function that has saturated looks exactly flat from one side; only a slope that was seen can overrule the other.
  const match = matched.find(Boolean);
  if (match && !shared.converged) return report('agrees', finest, match);
  const shown = both.map((side) => side.plateaus.findLast((slope) => agree(slope, shared)));
  return report(errorOf(shared) <= tolerance ? 'agrees' : 'wrong', shown, shared);
}

/** Compares `claimed`, the derivative of each output of `f` along `v`, with finite differences from both sides. */
export function compareWithDifferences(
  f: VectorFunction,
  x: Float64Array,
  v: Float64Array,
  claimed: ArrayLike<number>,
  { tolerance = defaultTolerance, ...options }: LadderOptions & { tolerance?: number } = {},
): Comparison[] {
  const outputs = sides(f, x, v, options);
  if (claimed.length !== outputs.length) {
    throw new RangeError(`The derivative has ${claimed.length} entries, and the function ${outputs.length}.`);
  }
  return outputs.map((both, i) => judge(both, claimed[i], tolerance));
}

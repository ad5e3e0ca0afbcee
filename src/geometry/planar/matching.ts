// Gives points that face each other across a narrow gap the same parameter (Hinz, Möller and Vuik 2018, §7.2).
import { range } from '../grid.js';
import { bracket } from '../spline/knots.js';
import { type Curve, evenly, lengthsOf } from './curves.js';

const SAMPLES = 600;
/** Pairs keep this many samples apart, so that the rounding to samples stays out of the slope between them. */
const SPACING = 30;

export type Monotone = (s: number) => number;

/** The increasing cubic through increasing values; its slopes are harmonic means (Fritsch and Butland 1984). */
export function monotone(x: number[], y: number[]): Monotone {
  const secants = x.slice(1).map((end, k) => (y[k + 1] - y[k]) / (end - x[k]));
  const slopes = x.map((_, k) => 2 / (1 / (secants[k - 1] ?? secants[k]) + 1 / (secants[k] ?? secants[k - 1])));
  return (s) => {
    const k = bracket(x, s, 'right');
    const h = x[k + 1] - x[k];
    const t = (s - x[k]) / h;
    return y[k] + (y[k + 1] - y[k]) * t * t * (3 - 2 * t) + h * t * (1 - t) * (slopes[k] * (1 - t) - slopes[k + 1] * t);
  };
}

/** Where an increasing function on [0, 1] has a value. */
function inverseAt(f: Monotone, value: number): number {
  let s = 0.5;
  for (let step = 0.25; step > 1e-15; step /= 2) s += f(s) < value ? step : -step;
  return s;
}

/** The closest pair is tied first, then the closest of those that keep the order, and so on up to the distance `gap`. */
function pairsOf([a, b]: number[][][], gap: number): number[][] {
  const nearest = a.map(([x, y], i) => {
    let j = 0;
    let least = Infinity;
    for (let k = 0; k < b.length; k++) {
      const square = (b[k][0] - x) ** 2 + (b[k][1] - y) ** 2;
      if (square < least) {
        j = k;
        least = square;
      }
    }
    return { i, j, least };
  });
  const pairs = [0, SAMPLES].map((k) => [k, k]);
  const follows = ([i, j]: number[], [k, l]: number[]): boolean =>
    Math.min(k - i, l - j) >= Math.max(SPACING, Math.max(k - i, l - j) / 4);
  for (const { i, j } of nearest.filter(({ least }) => least < gap ** 2).sort((p, q) => p.least - q.least)) {
    const k = pairs.findIndex(([other]) => other > i);
    if (k > 0 && follows(pairs[k - 1], [i, j]) && follows([i, j], pairs[k])) pairs.splice(k, 0, [i, j]);
  }
  return pairs;
}

/** For two curves, their own parameters as functions of the shared one: arc length, and its mean at matched points. */
export function matching(curves: Curve['at'][], gap: number): Monotone[] {
  const shares = evenly(SAMPLES);
  const byLength = curves.map((at) => {
    const lengths = lengthsOf(shares.map((t) => at(t)));
    return monotone(
      lengths.map((length) => length / lengths[SAMPLES]),
      shares,
    );
  });
  const samples = curves.map((at, side) => shares.map((s) => at(byLength[side](s))));
  const pairs = pairsOf(samples, gap);
  const shared = pairs.map(([i, j]) => (i + j) / 2 / SAMPLES);
  return range(2).map((side) => {
    const own = pairs.map((pair) => pair[side] / SAMPLES);
    const length = monotone(shared, own);
    return (s) => byLength[side](length(s));
  });
}

export function matched(curves: Curve[], gap: number): Curve[] {
  const shapes = curves.map(({ at }) => at);
  return matching(shapes, gap).map((own, side) => {
    const { at, kinks, sites } = curves[side];
    const moved = (all: number[]): number[] => all.map((t) => (t > 0 && t < 1 ? inverseAt(own, t) : t));
    return { at: (s) => at(own(s)), kinks: moved(kinks), sites: moved(sites) };
  });
}

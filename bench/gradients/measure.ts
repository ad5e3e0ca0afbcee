// Run as a program with the name of an objective, and perhaps sizes, this prints its measurements as JSON.
import { fileURLToPath } from 'node:url';
import { grad } from '../../transforms/derivatives.js';
import { leastSeconds } from '../compiler-timing.js';
import { cases } from './cases.js';

export interface Measurement {
  n: number;
  /** The first call, which compiles. */
  firstSeconds: number;
  plainSeconds: number;
  gradientSeconds: number;
}

export type Objective = (...args: unknown[]) => number;

export const MOST_EVALUATIONS = 5;

const BATCH_SECONDS = 0.002;
const WARM_UP_SECONDS = 0.2;
/** No one batch counts for more of the warm-up than this, as the check of captured variables makes one long pause. */
const MOST_COUNTED_SECONDS = 0.05;
const TIMING_SECONDS = 0.1;
/** V8 optimises long code late, so both are timed for up to this long while the gradient misses its target. */
const LONGEST_TIMING_SECONDS = 2;
const LEAST_ROUNDS = 3;

export function numbersOf(value: unknown): number[] {
  return typeof value === 'number' ? [value] : Object.values(value as object).flatMap(numbersOf);
}

/** A copy of `value` with `step(k)` added to its k-th number. */
function moved(value: unknown, step: (k: number) => number): unknown {
  let k = 0;
  const copy = (part: unknown): unknown => {
    if (typeof part === 'number') return part + step(k++);
    if (part instanceof Float64Array) return part.map((x) => x + step(k++));
    if (Array.isArray(part)) return part.map(copy);
    return Object.fromEntries(Object.entries(part as object).map(([key, item]) => [key, copy(item)]));
  };
  return copy(value);
}

/** Compares the gradient along one direction with central differences of the plain function. */
function check(name: string, f: Objective, [x, ...rest]: unknown[], gradient: unknown): void {
  const entries = numbersOf(gradient);
  // Each term has the sign of its entry, so that none cancels another and an error in any part shows.
  const direction = entries.map((entry, k) => (entry < 0 ? -1 : 1) * (1 + Math.sin(k) / 2));
  const slope = entries.reduce((sum, entry, k) => sum + entry * direction[k], 0);
  const h = 1e-5 / Math.sqrt(entries.length);
  const at = (t: number): number =>
    f(
      moved(x, (k) => t * direction[k]),
      ...rest,
    );
  const difference = (at(h) - at(-h)) / (2 * h);
  if (!(Math.abs(slope - difference) <= 1e-6 * Math.abs(difference)))
    throw new Error(`The gradient of ${name} gives the slope ${slope}, but differences give ${difference}.`);
}

/** The processor time of all threads, which unlike the clock stands still while other programs run. */
function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Warms a call up, and returns a function that times a batch of it, in seconds a call. */
function timerOf(call: () => unknown, warmUpSeconds: number): () => number {
  let calls = 1;
  const batch = (): number => {
    const start = processorSeconds();
    for (let k = 0; k < calls; k++) call();
    return processorSeconds() - start;
  };
  for (let warmed = 0; warmed < warmUpSeconds;) {
    const seconds = batch();
    warmed += Math.min(seconds, MOST_COUNTED_SECONDS);
    if (seconds < BATCH_SECONDS) calls *= 2;
  }
  return () => batch() / calls;
}

function measure(name: string, n: number): { measurement: Measurement; gradient: unknown } {
  const f = cases[name].f as Objective;
  const args = cases[name].argumentsFor(n);
  // The plain function has arguments of its own, so that nothing the derivative does can slow it down.
  const [x, data] = cases[name].argumentsFor(n);
  const g = grad(f);
  const firstSeconds = leastSeconds(() => g(...args), 1);
  const timePlain = timerOf(() => f(x, data), WARM_UP_SECONDS / 2);
  const timeGradient = timerOf(() => g(...args), WARM_UP_SECONDS);
  let plainSeconds = Infinity;
  let gradientSeconds = Infinity;
  const start = processorSeconds();
  const duration = (): number =>
    gradientSeconds > MOST_EVALUATIONS * plainSeconds ? LONGEST_TIMING_SECONDS : TIMING_SECONDS;
  for (let round = 0; round < LEAST_ROUNDS || processorSeconds() < start + duration(); round++) {
    plainSeconds = Math.min(plainSeconds, timePlain());
    gradientSeconds = Math.min(gradientSeconds, timeGradient());
  }
  return { measurement: { n, firstSeconds, plainSeconds, gradientSeconds }, gradient: g(...args) };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [name, ...given] = process.argv.slice(2);
  const { f, sizes: usual, argumentsFor } = cases[name];
  const sizes = given.length ? given.map(Number) : usual;
  const runs = sizes.map((n) => measure(name, n));
  // The checks come last, as their copies of the arguments would make V8 compile the plain function for more types.
  sizes.forEach((n, k) => check(`${name} at ${n}`, f as Objective, argumentsFor(n), runs[k].gradient));
  console.log(JSON.stringify(runs.map(({ measurement }) => measurement)));
}

import { grad } from '../transforms/derivatives.js';
import { leastSeconds, verdict } from './compiler-timing.js';

function rosenbrock(x: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length - 1; i++) sum += 100 * (x[i + 1] - x[i] ** 2) ** 2 + (1 - x[i]) ** 2;
  return sum;
}

function recurrence(x: Float64Array): number {
  let y = 0;
  for (let i = 0; i < x.length; i++) y = Math.sin(y + x[i]);
  return y;
}

/** Rosenbrock's sum is as cheap as a loop can be, and the recurrence needs a stack. Each has a closed form for the last entry. */
const loops = [
  { f: rosenbrock, last: (x: Float64Array) => 200 * (x.at(-1)! - x.at(-2)! ** 2) },
  { f: recurrence, last: (x: Float64Array) => Math.cos(recurrence(x.subarray(0, -1)) + x.at(-1)!) },
];

function measure(
  { f, last }: (typeof loops)[number],
  n: number,
): { first: number; time: number; ratio: number; fresh: number; bytes: number } {
  const x = Float64Array.from({ length: n }, (_, i) => Math.sin(i));
  const g = grad(f);
  const first = leastSeconds(() => g(x), 1);
  if (!(Math.abs(g(x)[n - 1] - last(x)) < 1e-10)) throw new Error(`The gradient of ${f.name} is wrong.`);
  let plain = Infinity;
  let time = Infinity;
  let fresh = Infinity;
  for (let round = 0; round < 3e7 / n; round++) {
    plain = Math.min(
      plain,
      leastSeconds(() => f(x), 3),
    );
    time = Math.min(
      time,
      leastSeconds(() => g(x), 3),
    );
    fresh = Math.min(
      fresh,
      leastSeconds(() => x.slice(), 3),
    );
  }
  return { first, time, ratio: time / plain, fresh: fresh / time, bytes: bytesOf(() => grad(f)(x)) };
}

/** All that `work` allocates in typed arrays, where arguments, stacks and results lie. */
function bytesOf(work: () => unknown): number {
  const original = Float64Array;
  let bytes = 0;
  globalThis.Float64Array = new Proxy(original, {
    construct(target, args): object {
      const array = Reflect.construct(target, args) as Float64Array;
      bytes += array.byteLength;
      return array;
    },
  });
  try {
    work();
  } finally {
    globalThis.Float64Array = original;
  }
  return bytes;
}

export function gradientBenchmark(): void {
  for (const loop of loops) {
    const small = measure(loop, 1e5);
    const large = measure(loop, 1e6);
    const about = `gradient of ${loop.f.name}`;
    console.log(
      `${about}, 100,000 variables, in evaluations: ${verdict(small.ratio, 4)} (1,000,000: ${large.ratio.toFixed(2)})`,
    );
    console.log(`${about}, first call with its compilation: ${verdict(small.first, 0.5, ' s')}`);
    const [time, bytes] = [large.time / small.time / 10, large.bytes / small.bytes / 10].map((x) => x.toFixed(2));
    console.log(`${about}, a variable at 1,000,000 / at 100,000: time ${time}, memory ${bytes} (1 is linear)`);
    // The first touch of new memory can cost more than the arithmetic.
    console.log(`${about}, at 1,000,000: a bare new array of that size takes ${large.fresh.toFixed(2)} of the time`);
  }
}

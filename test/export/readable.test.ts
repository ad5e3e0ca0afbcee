import fc from 'fast-check';
import { beforeAll, test } from 'vitest';
import { grad } from 'pistou';
import { everyday } from '../transforms/everyday.js';
import { programs } from '../transforms/programs.js';
import { programOf, randomSource } from '../transforms/random-programs.js';
import { casesOf, expectCAgrees, expectTypeScriptAgrees, noGcc } from './emitted.js';

const wave = (n) => Array.from({ length: n }, (_, i) => 0.95 * Math.sin(1.7 * i + 0.4));

/** Where C and JavaScript differ: whole numbers, rounding, remainders, and words that one of them reserves. */
function awkward(x) {
  const [double, int, sin, λ] = x;
  let sum = Math.round(-2.5 + 0 * int) + Math.round(double - constantHalf(double)) + Math.sign(int) * Math.fround(λ);
  for (let i = 1; i < 70; i++) {
    const bits = (i << 27) + (-i >> 1) + (-i >>> 28) + (i ^ 5) + (i & 6) + (i | 9) + Math.imul(i, 2 ** 30 + 1);
    sum += sin * (i / (i + 1)) + (((x[i % 4] > 0 ? 1 : 2) / i) * λ + (-i % 3) * (bits / 1e9 + Math.clz32(i))) * double;
    if (i % 5 === 1) sum *= i % 5 === 2 ? 0 : Math.tanh(1 + int);
  }
  return sum;
}
const constantHalf = (t) => (t > 0 ? t + 0.5 : t);

let cases;
beforeAll(() => {
  const short = [programs.pivoting, programs.switches, programs.newton, awkward].map((f) => [f, wave(5)]);
  const long = ['labelled', 'recurrence', 'pushes', 'freshState', 'capturedRecords'].map((name) => [
    programs[name],
    wave(70),
  ]);
  const random = fc.sample(randomSource, { seed: 2, numRuns: 3 }).map((source) => [programOf(source, grad), wave(4)]);
  cases = casesOf([...short, ...long, [everyday['Cholesky, 150'][0], wave(70)], ...random]);
});

test('emitted TypeScript passes strict checks and agrees with duals', () => expectTypeScriptAgrees(cases));
test.skipIf(noGcc)('emitted C compiles without warnings and agrees with duals', () => expectCAgrees(cases));

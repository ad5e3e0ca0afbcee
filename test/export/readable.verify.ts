import fc from 'fast-check';
import { describe, test } from 'vitest';
import { grad } from 'pistou';
import { memo } from '../../transforms/memo.js';
import { programs } from '../transforms/programs.js';
import { programOf, randomSource } from '../transforms/random-programs.js';
import { casesOf, expectCAgrees, expectTypeScriptAgrees, noGcc } from './emitted.js';

const wave = (n) => Array.from({ length: n }, (_, i) => 0.95 * Math.sin(1.7 * i + 0.4));
const random = (seed) =>
  fc.sample(randomSource, { seed, numRuns: 20 }).map((source) => [programOf(source, grad), wave(4)]);

describe.each([
  ...[5, 100].map((n) => [`all programs at length ${n}`, Object.values(programs).map((f) => [f, wave(n)])]),
  ...[11, 12, 13].map((seed) => [`random programs from seed ${seed}`, random(seed)]),
])('%s', (_, entries) => {
  const made = new Map();
  const cases = () => memo(made, entries, () => casesOf(entries));
  test('as TypeScript', () => expectTypeScriptAgrees(cases()));
  test.skipIf(noGcc)('as C, with sanitisers', () =>
    expectCAgrees(cases(), ['-fsanitize=address,undefined', '-fno-sanitize-recover=all']),
  );
});

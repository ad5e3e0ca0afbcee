import { describe, it } from 'vitest';
import { expectCAgrees, expectTypeScriptAgrees, casesOf, noGcc } from '../export/emitted.js';
import { cheap, costly } from './smooth-at-ties.js';
import { expectTrueDerivatives, expectTrueInLanes } from './ties.js';

describe.each(['transform', 'dual'])('%s', (mode) => {
  it.each(Object.keys(costly))('%s has its true derivatives', (name) => expectTrueDerivatives(costly[name], mode));
});

it.each(Object.keys(cheap))('%s has them in each SIMD lane', (name) => expectTrueInLanes(cheap[name]));

describe('exported source', () => {
  const long = [
    (x) => x.reduce((sum, entry, i) => sum + i * (Math.max(entry, 0) + Math.min(entry, 0)), 0),
    (x) => x.reduce((sum, entry, i) => sum + i * entry, 0),
    Array(70).fill(0),
  ];
  const cases = () => {
    const all = [...Object.values(cheap), costly['a split of the tensor'], long];
    const wanted = casesOf(all.map(([, smooth, x]) => [smooth, x]));
    return casesOf(all.map(([kinked, , x]) => [kinked, x])).map((one, k) => ({ ...one, wanted: wanted[k].wanted }));
  };
  it('has them in TypeScript', () => expectTypeScriptAgrees(cases()));
  it.skipIf(noGcc)('has them in C', () => expectCAgrees(cases()));
});

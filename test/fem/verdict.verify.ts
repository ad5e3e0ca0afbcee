import { test } from 'vitest';
import { expectSoundVerdicts } from './drawn-problems.js';

test('a thousand drawn problems end with a small residual, or throw', () => {
  expectSoundVerdicts(Array.from({ length: 1000 }, (_, k) => 1000 + k));
});

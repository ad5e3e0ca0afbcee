import { test } from 'vitest';
import { expectSoundVerdicts } from './drawn-problems.js';

test('three hundred drawn problems end with a small residual, or throw', () => {
  expectSoundVerdicts(Array.from({ length: 300 }, (_, k) => 1000 + k));
});

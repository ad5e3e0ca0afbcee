import { test } from 'vitest';
import { checkRandomPrograms } from './agreement.js';
import { checkRandomDisguises } from './random-disguises.js';

/** `PISTOU_SEED` starts another series. */
const first = Number(process.env.PISTOU_SEED ?? 100);

test.each([first, first + 1])('100 random programs from seed %i', (seed) => checkRandomPrograms(seed, 100));

test('120 smooth functions in disguise, at ties and extremes', () => checkRandomDisguises(first, 40));

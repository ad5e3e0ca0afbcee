import { test } from 'vitest';
import { checkRandomPrograms } from './agreement.js';

/** `PISTOU_SEED` starts another series. */
const first = Number(process.env.PISTOU_SEED ?? 100);

test.each([first, first + 1])('100 random programs from seed %i', (seed) => checkRandomPrograms(seed, 100));

import { test } from 'vitest';
import { checkRandomPrograms } from './agreement.js';
import { checkRandomDisguises } from './random-disguises.js';

test('JavaScript, WebAssembly, duals and differences agree on random programs', () => checkRandomPrograms(1, 8));

test('smooth functions in disguise have their true derivatives at ties and extremes', () => checkRandomDisguises(1, 1));

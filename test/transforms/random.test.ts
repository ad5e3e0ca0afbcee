import { test } from 'vitest';
import { checkRandomPrograms } from './agreement.js';

test('JavaScript, WebAssembly, duals and differences agree on random programs', () => checkRandomPrograms(1, 8));

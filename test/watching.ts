import { onTestFinished } from 'vitest';
import { changeDefaultContext } from '../src/solvers/context.js';

/** Replaces parts of the default context for the rest of this test. */
export const watch = (changes) => onTestFinished(changeDefaultContext(changes));

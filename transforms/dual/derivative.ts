import type { Derivative } from '../intrinsics.js';
import { apply } from './call.js';
import { differentiate } from './differentiate.js';
import { NoDerivative } from './origin.js';
import { type RunOptions, withRun } from './run.js';
import { plainCopy } from './trees.js';

/**
 * Runs `compute` on dual numbers. Only if a derivative is NaN is it run again, slowly: that run drops the derivatives
 * of flat results, and says why if there is still no derivative.
 */
export function runPlainly(options: RunOptions, compute: () => unknown): unknown {
  try {
    return withRun(options, () => plainCopy(compute()));
  } catch (error) {
    if (!(error instanceof NoDerivative) || error.origin) throw error;
    return withRun({ ...options, tracing: true, flattening: true }, () => plainCopy(compute()));
  }
}

/** A derivative by forward-mode dual numbers on the function's own source. */
export const dualDerivative =
  (derivative: Derivative) =>
  (...args: unknown[]): unknown =>
    runPlainly({}, () => differentiate(derivative, args, apply));

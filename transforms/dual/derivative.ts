import type { Derivative } from '../intrinsics.js';
import { settleTies } from '../ties/agreement.js';
import { PASS_FACTOR, SPARE_PASSES } from '../ties/direction.js';
import { apply } from './call.js';
import { differentiate } from './differentiate.js';
import { newTag } from './number.js';
import { NoDerivative } from './origin.js';
import { type RunOptions, withRun } from './run.js';
import type { Ties, Trial } from './ties.js';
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
  (...args: unknown[]): unknown => {
    const compute = (): unknown => differentiate(derivative, args, apply);
    const ties: Ties = { met: false, tests: 0 };
    const asWritten = runPlainly({ ties }, compute);
    if (!ties.met || derivative.probe) return asWritten;
    return settleTies(derivative.kind, asWritten, (side, generic) => {
      const budget = PASS_FACTOR * ties.tests + SPARE_PASSES;
      const trial: Trial = { side, tags: [newTag(), newTag()], budget, generic, depth: 0 };
      const result = runPlainly({ ties: { met: false, tests: 0, trial } }, compute);
      return { value: trial.value, derivative: result };
    });
  };

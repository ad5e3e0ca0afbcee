import type { ScopeReader } from '../frontend/scopes.js';
import type { AnyFunction } from '../intrinsics.js';
import { apply } from './call.js';
import { runPlainly } from './derivative.js';
import { primal } from './number.js';
import { NoDerivative, type NonFinite, originOf } from './origin.js';
import { type Callable, withRun } from './run.js';
import { copy, leaves } from './trees.js';

export { dualDerivative } from './derivative.js';
export { NoDerivative, type NonFinite } from './origin.js';

const onCopies = (fn: AnyFunction, args: unknown[]): unknown =>
  apply(undefined, fn as Callable, copy(args) as unknown[]);

/** Calls `fn` from its source, on copies of `args`. Every derivative that it takes uses dual numbers. */
export const dualCall = (fn: AnyFunction, args: unknown[], scopes?: ScopeReader): unknown =>
  runPlainly({ scopes }, () => onCopies(fn, args));

/**
 * Runs `fn` slowly and, if its result holds a NaN or an infinity, says which operation that very value came from.
 * A derivative that does not exist is reported in the same way; other errors pass through.
 */
export function traceNonFinite(fn: AnyFunction, args: unknown[], scopes?: ScopeReader): NonFinite | undefined {
  return withRun({ scopes, tracing: true }, () => {
    try {
      const results = leaves(onCopies(fn, args));
      const bad = results.find((y) => Number.isNaN(primal(y))) ?? results.find((y) => !Number.isFinite(primal(y)));
      return bad === undefined ? undefined : originOf(bad, fn);
    } catch (error) {
      if (error instanceof NoDerivative && error.origin) return { ...error.origin, message: error.message };
      throw error;
    }
  });
}

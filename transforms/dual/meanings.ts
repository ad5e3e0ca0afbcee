// The intrinsics, called from differentiated code.
import { explicitScope, inspectedScopes } from '../frontend/scopes.js';
import { type AnyFunction, type Derivative, type DerivativeKind, type Intrinsic, mark } from '../intrinsics.js';
import { type DerivativeOptions, faultInOptions } from '../options.js';
import type { Wrt } from '../wrt.js';
import { type Apply, differentiate } from './differentiate.js';
import { passive, type Scalar, withValue } from './number.js';
import { describeValue, plain } from './operators.js';
import { isRewritten } from './rewritten.js';
import { type Callable, refuse, run } from './run.js';
import { leaningLike } from './ties.js';
import { copy } from './trees.js';

function derivativeOf(kind: DerivativeKind, f: unknown, options: unknown = {}, apply: Apply): AnyFunction {
  if (typeof f !== 'function') refuse(`${kind} needs a function, not ${describeValue(f)}.`);
  const given = plain(options);
  const fault = faultInOptions(kind, given);
  if (fault) refuse(fault);
  const { wrt = 0, scope } = given as DerivativeOptions<Wrt>;
  if (scope && isRewritten(f)) refuse('A closure made in differentiated code takes no scope. Leave the option out.');
  const scopes = scope ? explicitScope(f, scope) : inspectedScopes;
  const derivative: Derivative = { kind, f: f as AnyFunction, wrt, scopes };
  return mark((...args: unknown[]) => differentiate(derivative, args, apply), derivative);
}

export function callByMeaning(
  meaning: Exclude<Intrinsic, 'blackBox'> | Derivative,
  args: unknown[],
  apply: Apply,
): unknown {
  if (typeof meaning === 'object') return differentiate(meaning, args, apply);
  switch (meaning) {
    case 'constant':
      return copy(args[0], run.order === run.thawedOrder ? (x) => x : passive);
    case 'detached':
      return copy(args[0], passive);
    case 'thawed': {
      const { thawedOrder } = run;
      run.thawedOrder = run.order;
      try {
        return apply(undefined, args[0] as Callable, []);
      } finally {
        run.thawedOrder = thawedOrder;
      }
    }
    case 'perturbation':
      return copy(args[0], (x) => withValue(x, 0));
    case 'withoutTies': {
      const { ties } = run;
      run.ties = undefined;
      try {
        return apply(undefined, args[0] as Callable, []);
      } finally {
        run.ties = ties;
      }
    }
    case 'lean':
      return leaningLike(args[0] as Scalar);
    case 'derivativeOrder':
      return run.order;
    case 'atOrder': {
      const { order } = run;
      run.order = plain(args[0]) as number;
      try {
        return apply(undefined, args[1] as Callable, []);
      } finally {
        run.order = order;
      }
    }
    default:
      return derivativeOf(meaning, args[0], args[1], apply);
  }
}

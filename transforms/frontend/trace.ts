// The front end: partial evaluation of a function into IR, started over whenever it learns how to do better.
import type { AnyNode } from 'acorn';
import { InputError } from '../errors.js';
import { param } from '../ir/builder.js';
import { type Fn, nameValue, Node } from '../ir/node.js';
import { prune } from '../ir/prune.js';
import { type Fallbacks, withFallbacks } from './fallbacks.js';
import { call } from './interpret/calls.js';
import { Context } from './interpret/context.js';
import { evaluate } from './interpret/expressions.js';
import { execute } from './interpret/statements.js';
import { sourceOf } from './source.js';
import { listOf } from './values/arrays.js';
import { COMPACT, type Limits, OVER_BUDGET, UNROLLED } from './values/limits.js';
import { Fault, located, Refusal, Restart } from './values/signals.js';
import { childOf, leavesOf, type Tree } from './values/trees.js';
import type { Place, Scope, Value } from './values/value.js';
import { Watch } from './watch.js';

class Tracer extends Context {
  evaluate(node: AnyNode, scope: Scope): Value {
    const value = evaluate(this, node, scope);
    if (this.naming && value instanceof Node && !value.name) nameValue(value, undefined);
    return value;
  }
  execute(node: AnyNode, scope: Scope, labels?: string[]): void {
    execute(this, node, scope, labels);
  }
  call(callee: Value, args: Value[], self?: Value): Value {
    return call(this, callee, args, self);
  }
}

/** Runs `build` until it gets through. Throws a `Refusal` or a `Fault` if it cannot. */
export function trace<T>(f: object, fallbacks: Fallbacks, build: (t: Context) => T, limits = UNROLLED): T {
  const source = sourceOf(f);
  const root = { source, offset: source?.node.start } as Place;
  const capturedTables: Context['capturedTables'] = new Map();
  let cause: Refusal | undefined;
  for (;;) {
    const t = new Tracer(new Watch(), fallbacks, limits, capturedTables);
    t.b.origin = root;
    try {
      return build(t);
    } catch (signal) {
      // The fault may come from a wrong guess at the shape of a black box's result.
      if (signal instanceof Fault && fallbacks.unreadable.size) signal.failure.dualsMayPass = true;
      if (signal instanceof Restart) cause = signal.cause ?? cause;
      else if (t.isOutdated && (signal instanceof Refusal || signal instanceof Fault)) continue;
      else if (signal instanceof RangeError && /call stack/.test(signal.message))
        throw new Refusal(t.place, 'Calls and branches nest too deeply. Write the recursion as a loop.', true);
      // Where unrolling was only a last resort, what made it one is the better explanation.
      else throw signal instanceof Refusal && signal.limit ? (cause ?? signal) : signal;
    }
  }
}

/** Likewise for generated JavaScript: as straight-line code if the function is small, and otherwise as loops. */
export function traceToSize<T>(f: object, fallbacks: Fallbacks, build: (t: Context) => T, small: Limits): T {
  try {
    return trace(f, fallbacks, build, small);
  } catch (signal) {
    if (signal !== OVER_BUDGET) throw signal;
  }
  try {
    return trace(f, fallbacks, build, COMPACT);
  } catch (signal) {
    // With more of it spelled out, more is known at compile time.
    if (!(signal instanceof Refusal || signal instanceof Fault)) throw signal;
    return trace(f, fallbacks, build, UNROLLED);
  }
}

/**
 * The IR of a function of `count` numbers, ready to be differentiated `order` times. Its results are the leaves of
 * `output`, and the watch tells when its captured values have changed.
 */
export function traceNumbers(
  f: (inputs: number[]) => unknown,
  count: number,
  order: number,
  naming = false,
): { fn: Fn; output: Tree; watch: Watch } {
  try {
    return withFallbacks((fallbacks) =>
      trace(f, fallbacks, (t) => {
        t.order = order;
        t.naming = naming;
        const params = Array.from({ length: count }, () => param());
        const place = Object.assign(childOf(t.place, 'inputs'), { array: 'cells' });
        let output!: Tree;
        const fn = t.b.fn(params, () => {
          output = t.withPool(() => t.tree(t.call(f, [listOf(t, params, 'Array', place)]), true));
          return leavesOf(output).map(({ node }) => node);
        });
        return { fn: prune(fn), output, watch: t.watch };
      }),
    );
  } catch (signal) {
    if (signal instanceof Fault) throw new InputError(located(signal.origin, signal.failure.message));
    throw signal instanceof Refusal ? signal.toError() : signal;
  }
}

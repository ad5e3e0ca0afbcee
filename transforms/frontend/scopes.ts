import { type InspectedScope, scopeChain } from './inspector.js';
import { receiverOf } from './receivers.js';

/**
 * The value of a free name, or undefined if there is no such variable. `reach` marks a property of the global object,
 * and a variable that is open to writes from outside the function's own file.
 */
export type Lookup = (name: string) => { value: unknown; reach?: 'global' | 'open' } | undefined;

/** Takes a snapshot of the variables that a function captures. */
export type ScopeReader = (fn: object) => Lookup;

function lookupIn(fn: object, chain: InspectedScope[]): Lookup {
  return (name) => {
    if (name === 'this') return receiverOf(fn);
    const scope = chain.find(({ description, object }) => description !== 'Global' && Object.hasOwn(object, name));
    if (scope)
      return { value: Reflect.get(scope.object, name), reach: scope.description === 'Script' ? 'open' : undefined };
    return name in globalThis ? { value: Reflect.get(globalThis, name), reach: 'global' } : undefined;
  };
}

let snapshots: WeakMap<object, Lookup> | undefined;

export const inspectedScopes: ScopeReader = (fn) => {
  const lookup = snapshots?.get(fn) ?? lookupIn(fn, scopeChain(fn));
  snapshots?.set(fn, lookup);
  return lookup;
};

/** Reads each function's variables only once during `compute`, which must not assign to any that is captured. */
export function withSteadyScopes<T>(compute: () => T): T {
  const outer = snapshots;
  snapshots ??= new WeakMap();
  try {
    return compute();
  } finally {
    snapshots = outer;
  }
}

/** What tsx wraps named functions in. */
const keepName = (named: unknown): unknown => named;

/** For `f` itself, free names come from `scope` and the globals. The helpers that it calls are inspected as usual. */
export const explicitScope =
  (f: object, scope: object): ScopeReader =>
  (fn) =>
    fn === f
      ? lookupIn(
          fn,
          [scope, { __name: keepName }].map((object) => ({ description: 'Script', object })),
        )
      : inspectedScopes(fn);

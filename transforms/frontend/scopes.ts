import { scopeChain } from './inspector.js';

/** The value of a free name, or undefined if there is no such variable. */
export type Lookup = (name: string) => { value: unknown } | undefined;

/** Takes a snapshot of the variables that a function captures. */
export type ScopeReader = (fn: object) => Lookup;

const lookupIn =
  (chain: object[]): Lookup =>
  (name) => {
    const scope = chain.find((variables) => Object.hasOwn(variables, name));
    if (scope) return { value: Reflect.get(scope, name) };
    return name in globalThis ? { value: Reflect.get(globalThis, name) } : undefined;
  };

export const inspectedScopes: ScopeReader = (fn) => lookupIn(scopeChain(fn));

/** For `f` itself, free names come from `scope` and the globals. The helpers that it calls are inspected as usual. */
export const explicitScope =
  (f: object, scope: object): ScopeReader =>
  (fn) =>
    fn === f ? lookupIn([{ __name: (named: unknown) => named, ...scope }]) : inspectedScopes(fn);

// Compiled code has captured values built in. This records each one, to tell when the code is out of date.
import { memo } from '../memo.js';
import { mayChange } from './bindings.js';
import { debugging } from './inspector.js';
import { inspectedScopes, type Lookup, type ScopeReader } from './scopes.js';

/** Reading scopes costs a tenth of a millisecond a function, and finding out which cannot change costs this. */
const ANALYSIS_MS = 40;

export class Watch {
  private readonly properties = new Map<object, Map<PropertyKey, unknown>>();
  private readonly conditions: (() => boolean)[] = [];
  private readonly lookups = new Map<object, Lookup>();
  private bindings: { fn: object; names: Map<string, unknown> }[] = [];
  private spent = 0;

  read(object: object, key: PropertyKey): unknown {
    const value: unknown = Reflect.get(object, key);
    if (object === Math) return value;
    memo(this.properties, object, () => new Map()).set(key, value);
    return value;
  }

  keys(object: object): string[] {
    const keys = Object.keys(object);
    this.expect(() => Object.keys(object).join() === keys.join());
    return keys;
  }

  expect(holds: () => boolean): void {
    this.conditions.push(holds);
  }

  /** The variables that a function captures. */
  lookup(fn: object, scopes: ScopeReader = inspectedScopes): Lookup {
    if (this.lookups.has(fn)) return this.lookups.get(fn)!;
    let snapshot: Lookup | undefined;
    const own = { fn, names: new Map<string, unknown>() };
    const lookup: Lookup = (name) => {
      snapshot ??= scopes(fn);
      const found = snapshot(name);
      if (found?.reach === 'global') this.read(globalThis, name);
      else if (found?.reach === 'open') this.expect(() => Object.is(scopes(fn)(name)?.value, found.value));
      else if (found) {
        if (!own.names.size) this.bindings.push(own);
        own.names.set(name, found.value);
      }
      return found;
    };
    const seen = new Map<string, ReturnType<Lookup>>();
    this.lookups.set(fn, (name) => memo(seen, name, () => lookup(name)));
    return this.lookups.get(fn)!;
  }

  isStale(): boolean {
    for (const [object, values] of this.properties)
      for (const [key, value] of values) if (!Object.is(Reflect.get(object, key), value)) return true;
    return !this.conditions.every((holds) => holds()) || (this.bindings.length > 0 && this.isRebound());
  }

  private isRebound(): boolean {
    const start = performance.now();
    const rebound = this.bindings.some(({ fn, names }) => {
      const now = inspectedScopes(fn);
      return [...names].some(([name, value]) => !Object.is(now(name)?.value, value));
    });
    this.spent += performance.now() - start;
    if (this.spent > ANALYSIS_MS && !rebound) {
      this.spent = -Infinity;
      this.bindings = debugging(() => this.bindings.filter(({ fn, names }) => mayChange(fn, names)));
    }
    return rebound;
  }
}

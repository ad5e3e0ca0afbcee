// Each pass of a loop over `grad((x) => …)(x)` makes a new closure. Where it has the same code as an earlier one and
// captures the same values, the two are twins, and the code that was generated for one serves the other.
import { positionOf } from './frontend/inspector.js';
import { boundParts } from './frontend/receivers.js';
import { inspectedScopes } from './frontend/scopes.js';
import { sourceOf } from './frontend/source.js';
import { Watch } from './frontend/watch.js';
import { type Derivative, meaningOf } from './intrinsics.js';

const MAX_RECENT = 64;

const sameItems = (a: unknown[], b: unknown[]): boolean =>
  a.length === b.length && a.every((item, k) => Object.is(item, b[k]));

/** The `f` of `grad(f)` and its kin, unless the option `scope` has changed what it means. */
function innerFunction(fn: object): object | undefined {
  const meaning = meaningOf(fn);
  return typeof meaning === 'object' && meaning.scopes === inspectedScopes ? meaning.f : undefined;
}

/** A text that twins share. Undefined for a function whose meaning depends on more than its text and free names. */
function codeOf(fn: object): string | undefined {
  const inner = innerFunction(fn);
  if (inner) {
    const { kind, wrt } = meaningOf(fn) as Derivative;
    const code = codeOf(inner);
    return code && `${kind} ${JSON.stringify(wrt)} ${code}`;
  }
  const source = sourceOf(fn);
  if (!source) return String(Reflect.get(fn, 'name'));
  // A named function can read its own properties, and `super` belongs to one class.
  return source.node.id || /\bsuper\b/.test(source.text) ? undefined : source.text;
}

/** A watch that holds for as long as `fn` is a twin of `original`, which was compiled under `watch`. */
export function twinWatch(fn: object, original: object, watch: Watch): Watch | undefined {
  if (meaningOf(fn) || meaningOf(original)) {
    const [a, b] = [fn, original].map(innerFunction);
    return a && b && codeOf(fn) === codeOf(original) ? twinWatch(a, b, watch) : undefined;
  }
  const own = new Watch();
  if (!sourceOf(fn)) {
    const [a, b] = [fn, original].map(boundParts);
    return a && b && sameItems([a.target, a.self, ...a.args], [b.target, b.self, ...b.args]) ? own : undefined;
  }
  const lookup = own.lookup(fn);
  for (const [name, found] of watch.namesRead(original)) {
    const now = lookup(name);
    if (!now || !found || !Object.is(now.value, found.value)) return undefined;
  }
  // Errors name the line of the original.
  const [a, b] = [fn, original].map((one) => Object.values(positionOf(one) ?? { one }));
  return sameItems(a, b) ? own : undefined;
}

/** The latest entries, by the code of their functions. They hold on to the user's data, so they may be collected. */
export class Recent<T> {
  private held = new WeakRef(new Map<string, T>());

  /** The entry that the last call with this code and variant has left. */
  exchange(fn: object, variant: string, entry: T): T | undefined {
    const code = codeOf(fn);
    if (!code) return undefined;
    const entries = this.held.deref() ?? new Map<string, T>();
    if (!entries.size) this.held = new WeakRef(entries);
    const key = `${variant} ${code}`;
    const earlier = entries.get(key);
    entries.delete(key);
    entries.set(key, entry);
    if (entries.size > MAX_RECENT) entries.delete(entries.keys().next().value!);
    return earlier;
  }
}

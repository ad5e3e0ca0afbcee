// Whether the contents of two buffers agree, and what can be learned if they do not.
import { demote, tabulate } from './demotion.js';
import type { Layout } from './layout.js';
import type { Machine } from './machine.js';
import { Restart } from './signals.js';
import { type Contents, type Family, rootOf, type Store } from './store.js';

/** Up to this many arrays of unlike shape, such as the layers of a network, are better spelled out than ragged. */
export const MAX_UNLIKE = 16;

function sameLayout(a: Layout, b: Layout): boolean {
  if (a.kind !== 'uniform' || b.kind !== 'uniform') return a === b;
  return a.type === b.type && a.length === b.length && a.item === b.item;
}

type Records = Contents & { kind: 'records' };
const sameKeys = (a: Records, b: Records): boolean =>
  a.prototype === b.prototype && a.keys.length === b.keys.length && a.keys.every((key, i) => key === b.keys[i]);

export function sameContents(a: Contents, b: Contents): boolean {
  if (a.kind === 'same' && b.kind === 'same') return Object.is(a.value, b.value);
  if (a.kind === 'views' && b.kind === 'views') return a.store === b.store && sameLayout(a.layout, b.layout);
  if (a.kind === 'rows' && b.kind === 'rows') {
    const family = rootOf(a.family);
    return family === rootOf(b.family) && a.type === b.type && (Boolean(family.ragged) || a.length === b.length);
  }
  if (a.kind === 'records' && b.kind === 'records') {
    const alike = rootOf(a.family) === rootOf(b.family) && sameKeys(a, b);
    return alike && a.fields.every((field, i) => sameContents(field, b.fields[i]));
  }
  return a.kind === b.kind;
}

/** Starts over with one pool for two families. */
function merge(first: Family, second: Family): void {
  const kept = rootOf(first);
  const merged = rootOf(second);
  if (kept === merged) return;
  Object.assign(kept, { ...merged, ...kept });
  merged.mergedInto = kept;
  throw new Restart();
}

/** Starts over if there is a way to make two contents agree. `count` is the length of the array that has both. */
export function reconcile(m: Machine, a: Contents, b: Contents, count: number): void {
  if (a.kind === 'views' && b.kind === 'rows') tabulate(m, a.store, 'pool');
  if (a.kind === 'rows' && b.kind === 'views') tabulate(m, b.store, 'pool');
  if (a.kind === 'records' && b.kind === 'records' && sameKeys(a, b)) {
    merge(a.family, b.family);
    a.fields.forEach((field, i) => reconcile(m, field, b.fields[i], count));
  }
  if (a.kind !== 'rows' || b.kind !== 'rows' || a.type !== b.type || sameContents(a, b)) return;
  const isRagged = rootOf(a.family).ragged || rootOf(b.family).ragged;
  if (a.length === b.length || isRagged) merge(a.family, b.family);
  if (!m.limits.compact || count <= MAX_UNLIKE) return;
  rootOf(a.family).ragged = true;
  throw new Restart();
}

/** Whether contents still mean something in the next attempt, where all buffers are new. */
function isLasting(contents: Contents): boolean {
  return contents.kind === 'records' ? contents.fields.every(isLasting) : contents.kind !== 'views';
}

/** Makes sure that the elements of a store can stand for the given contents. */
export function admit(m: Machine, store: Store, contents: Contents, count = Infinity): void {
  const { elements } = store;
  elements.contents ??= contents;
  if (sameContents(elements.contents, contents)) return;
  if (elements.guessed && !elements.hints.contents && isLasting(contents)) {
    elements.hints.contents = contents;
    throw new Restart();
  }
  reconcile(m, elements.contents, contents, count);
  demote(m, store);
}

export function admitNull({ elements }: Store): void {
  if (elements.nulls) return;
  elements.nulls = true;
  elements.hints.nulls = true;
  if (elements.wasRead) throw new Restart();
}

/** Notes that a write may leave an element unset. */
export function admitGap(m: Machine, store: Store): void {
  const { pool } = store;
  if (pool && !pool.family.gaps) {
    pool.family.gaps = true;
    if (pool.elements.wasRead) throw new Restart();
  }
  if (!store.holes) m.newlyHoled.push(store);
  store.holes = true;
  store.gaps = true;
}

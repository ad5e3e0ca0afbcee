// A snapshot of a structured value as leaves of the IR: what goes into and comes out of a derivative.
import type { Node } from '../../ir/node.js';
import { elementsOf, isPooled, lengthOf, listOf, readElement, typeOfArray } from './arrays.js';
import { asRow, borrow, tableOf } from './buffers.js';
import { demote } from './demotion.js';
import { type ArrayType, isIrregular, isPlainRecord, type Layout, NUMBER, uniform } from './layout.js';
import type { Machine } from './machine.js';
import { type CallGetter, getMember, keysOf, structOf } from './members.js';
import { toNumber } from './operators.js';
import { copyBuffer, startOf } from './pools.js';
import { Refusal } from './signals.js';
import { type Contents, type Pools, rootOf } from './store.js';
import { capturedBuffered } from './tables.js';
import { BufferedArray, childOf, isCaptured, isNumber, type Place, type Scalar, Struct, type Value } from './value.js';

export { childOf };

export type Tree =
  | { kind: 'number'; node: Node }
  | { kind: 'buffer'; node: Node; type: ArrayType; length: Node; item: Layout }
  | { kind: 'list'; type: ArrayType; items: Tree[] }
  | { kind: 'record'; keys: string[]; items: Tree[]; prototype?: object }
  | { kind: 'fixed'; value: Value };
export type Leaf = Extract<Tree, { node: Node }>;

export const numberTree = (node: Node): Leaf => ({ kind: 'number', node });

export const recordOf = (parts: Record<string, Tree>): Tree => ({
  kind: 'record',
  keys: Object.keys(parts),
  items: Object.values(parts),
});

export function leavesOf(tree: Tree): Leaf[] {
  if ('node' in tree) return [tree];
  return 'items' in tree ? tree.items.flatMap(leavesOf) : [];
}

export function mapLeaves(tree: Tree, map: (leaf: Leaf, k: number) => Tree, counter = { k: 0 }): Tree {
  if (!('items' in tree)) return 'node' in tree ? map(tree, counter.k++) : tree;
  const items = tree.items.map((item) => mapLeaves(item, map, counter));
  const nested = tree.kind === 'list' && items.some(({ kind }) => kind !== 'number');
  return nested ? { kind: 'list', type: 'Array', items } : { ...tree, items };
}

/** The shape of a derivative: without what is not numeric, and in full precision. */
export function numericPart(tree: Tree): Tree {
  if (tree.kind === 'fixed') return { kind: 'fixed', value: undefined };
  if (tree.kind === 'number') return tree;
  if (tree.kind === 'record') {
    const kept = tree.items.flatMap((item, i) => (item.kind === 'fixed' ? [] : [i]));
    return { kind: 'record', keys: kept.map((i) => tree.keys[i]), items: kept.map((i) => numericPart(tree.items[i])) };
  }
  const type = tree.type === 'Array' ? 'Array' : 'Float64Array';
  return tree.kind === 'list' ? { ...tree, type, items: tree.items.map(numericPart) } : { ...tree, type };
}

export function valueOf(m: Machine, tree: Tree, place: Place): Value {
  if (tree.kind === 'fixed') return tree.value;
  if (tree.kind === 'number') return m.resolve(tree.node);
  if (tree.kind === 'buffer') {
    const buffered = borrow(m, tree.node, tree.type, m.resolve(tree.length) as Scalar, tree.item, place);
    if (isPooled(m, place) && tree.item.kind === 'number') return asRow(m, buffered, place);
    if (place.array !== 'cells') return place.tabulated && m.pools ? tableOf(m, buffered, place) : buffered;
    return valueOf(
      m,
      treeOf(m, buffered, () => undefined, true),
      place,
    );
  }
  // The rows of a matrix share a place, so that what is learned of one holds for all.
  const key = (i: number): string => {
    if (tree.kind === 'record') return tree.keys[i];
    return tree.items.length > m.limits.selected ? '[]' : `[${i}]`;
  };
  const items = tree.items.map((item, i) => valueOf(m, item, childOf(place, key(i))));
  if (tree.kind === 'list') return listOf(m, items, tree.type, place);
  return Object.assign(
    structOf(
      m,
      tree.keys.map((key, i) => [key, items[i]]),
    ),
    { prototype: tree.prototype },
  );
}

/** A copy of a tree, buffers included, with each number mapped. */
export const copied = (m: Machine, tree: Tree, map: (x: Node) => Node): Tree =>
  mapLeaves(tree, (leaf) => {
    if (leaf.kind === 'number') return numberTree(map(leaf.node));
    const size = m.b.make('mul', leaf.length, leaf.item.size);
    return { ...leaf, node: copyBuffer(m, m.b.alloc(size), leaf.node, 0, size, map) };
  });

/** Copies an array of numbers, or of rows of them, into a new buffer, whatever it is made of. */
function gather(m: Machine, array: Value, type: ArrayType, item: Layout): Leaf {
  const { b } = m;
  const length = b.node(lengthOf(m, array));
  const node = b.alloc(b.make('mul', length, item.size));
  const copy = (source: Value, count: Node, layout: Layout, at: Node): unknown =>
    b.loop(count, (i) => {
      b.cursor.scope.assume(b.make('lt', i, count), true);
      const element = m.each(source, (one) => (typeOfArray(one) ? readElement(m, one, i) : toNumber(m, undefined)));
      const to = b.make('add', at, b.make('mul', i, layout.size));
      if (layout.kind === 'uniform') copy(element, b.constant(layout.length), layout.item, to);
      else b.make('store', node, to, toNumber(m, element));
      return { next: [] };
    });
  copy(array, length, item, b.constant(0));
  return { kind: 'buffer', node, type, length, item };
}

const isDense = (layout: Layout): boolean =>
  layout.kind === 'number' || (layout.kind === 'uniform' && isDense(layout.item));

/** The layout of elements with these contents, if they are numbers or arrays of them with one shape. */
function denseLayout(contents: Contents, pools?: Pools, depth = 8): Layout | undefined {
  if (contents.kind === 'number') return NUMBER;
  if (contents.kind === 'views') return isDense(contents.layout) ? contents.layout : undefined;
  if (contents.kind !== 'rows' || rootOf(contents.family).ragged || !depth) return undefined;
  const item = denseLayout(pools!.of(contents.family).elements.forReading(), pools, depth - 1);
  return item && uniform(contents.type, contents.length, item);
}

/** The layout that the elements of an array have as part of one buffer. It is undefined if they have none. */
function itemLayout({ item, store }: BufferedArray): Layout | undefined {
  // Only an argument on its way in, which has no pools yet, may take booleans and text along.
  const isIncoming = store.buffer.op === 'param' && !store.pools;
  if (item.kind !== 'number') return isIrregular(item) && !isIncoming ? undefined : item;
  return denseLayout(store.elements.forReading(), store.pools);
}

/** The refusal to spell out an array number by number. */
export class TooWide extends Refusal {}
const MAX_SPELLED = 4096;

/** With `scalars`, the tree has no buffers. */
export function treeOf(m: Machine, given: Value, callGetter: CallGetter, scalars = false): Tree {
  const value = m.resolve(given);
  const options = m.optionsOf(value).map((option) => option.value);
  if (options.some(isNumber)) return numberTree(m.b.node(toNumber(m, value)));
  const type = options.map(typeOfArray).find(Boolean);
  const inner = (item: Value): Tree => treeOf(m, item, callGetter, scalars);

  if (!type) {
    const record = options.find((one) => one instanceof Struct || (isCaptured(one) && isPlainRecord(one)));
    if (!record) return { kind: 'fixed', value };
    const keys = keysOf(m, record);
    const items = keys.map((key) => inner(getMember(m, value, key, callGetter)));
    return { kind: 'record', keys, items, prototype: record instanceof Struct ? record.prototype : undefined };
  }
  const length = lengthOf(m, value);
  let buffered = value instanceof BufferedArray ? value : undefined;
  if (isCaptured(value) && Number(length) > m.limits.cells) buffered = capturedBuffered(m, value);
  const inBuffers = buffered ? [buffered] : options.filter((one) => one instanceof BufferedArray);
  const layouts = inBuffers.map(itemLayout);
  const item = layouts.length ? layouts[0] : NUMBER;
  if (scalars && (typeof length !== 'number' || (buffered && length * (item?.size ?? 1) > MAX_SPELLED)))
    throw new TooWide(
      m.place,
      `Here an array needs a known length, of at most ${MAX_SPELLED} numbers. Use jvp, vjp or grad.`,
    );
  const isFlat = buffered && item === buffered.item && !buffered.store.mayHaveHoles && !buffered.store.elements.nulls;
  if (buffered && isFlat && !scalars) {
    const size = m.op('mul', length, item.size);
    const { buffer } = buffered.store;
    const start = startOf(m, buffered);
    const node = start === 0 ? buffer : copyBuffer(m, m.b.alloc(size), buffer, start, size);
    return { kind: 'buffer', node, type, length: m.b.node(length), item };
  }
  const isLong = inBuffers.length > 0 || typeof length !== 'number';
  const isAlike = layouts.every((layout) => layout && isDense(layout) && layout.size === item?.size);
  if (!scalars && isLong && isAlike) return gather(m, value, type, item!);
  if (!scalars && buffered && !buffered.store.borrowed && buffered.store.born >= m.floor) demote(m, buffered.store);
  return { kind: 'list', type, items: elementsOf(m, value).map(inner) };
}

// Arrays in buffers, for those that are long or indexed at run time.
import { data } from '../../ir/builder.js';
import { isConst, type Node } from '../../ir/node.js';
import { type ArrayType, flatten, type Layout, layoutOf, NUMBER } from './layout.js';
import type { Machine } from './machine.js';
import { extreme } from './operators.js';
import { Restart } from './signals.js';
import {
  type Condition,
  List,
  type Place,
  type Pool,
  type Rows,
  type Scalar,
  Slab,
  Store,
  Struct,
  type Value,
} from './value.js';

/** Stands for an element that was never set: a number that no computation will meet. */
export const HOLE = -1.2345678901234e-300;

export function newSlab(m: Machine, type: ArrayType, length: Scalar, place: Place): Slab {
  const buffer = type === 'Array' ? m.b.alloc(length, HOLE, 'growable') : m.b.alloc(length);
  const store = new Store(m.clock, buffer, place);
  if (place.rows && m.pool && type === 'Array') store.table = { rows: place.rows, pool: m.pool };
  return new Slab(type, store, 0, m.cell(length), NUMBER);
}

export function rowAt(m: Machine, pool: Pool, { type, length, holes }: Rows, offset: Scalar, place: Place): Slab {
  const store = Object.assign(new Store(pool.born, pool.buffer, place), { nested: true, pooled: true, holes });
  return new Slab(type, store, offset, m.cell(length), NUMBER);
}

export function copyBuffer(
  m: Machine,
  target: Node,
  source: Node,
  offset: Scalar,
  size: Scalar,
  map = (x: Node): Node => x,
  at: Scalar = 0,
): Node {
  const { b } = m;
  b.loop(b.node(size), (i) => {
    b.make('store', target, b.make('add', at, i), map(b.make('load', source, b.make('add', offset, i))));
    return { next: [] };
  });
  return target;
}

/** An array over someone else's buffer. If it turns out to be written to, it gets a copy. */
export function borrow(m: Machine, buffer: Node, type: ArrayType, length: Scalar, item: Layout, place: Place): Slab {
  const size = m.op('mul', length, item.size);
  const own = place.written ? copyBuffer(m, m.b.alloc(size, HOLE, 'growable'), buffer, 0, size) : buffer;
  const store = Object.assign(new Store(m.clock, own, place), {
    borrowed: !place.written,
    nested: item.kind !== 'number',
  });
  return new Slab(type, store, 0, m.cell(length), item);
}

const tables = new WeakMap<Machine, Map<object, Slab | undefined>>();

/** A captured array as a constant buffer, if its elements have one shape. */
export function capturedSlab(m: Machine, array: object): Slab | undefined {
  const known = tables.get(m) ?? tables.set(m, new Map()).get(m)!;
  if (known.has(array)) return known.get(array);
  const layout = layoutOf(array);
  let slab: Slab | undefined;
  if (layout.kind === 'uniform') {
    const values = new Float64Array(layout.size);
    const current = new Float64Array(layout.size);
    flatten(layout, array, values);
    const [before, after] = [values, current].map(({ buffer }) => Buffer.from(buffer));
    m.watch.expect(() => flatten(layout, array, current) && before.equals(after));
    slab = new Slab(
      layout.type,
      new Store(-1, data(values), m.place),
      0,
      { value: layout.length, born: -1 },
      layout.item,
    );
  }
  known.set(array, slab);
  return slab;
}

export const isIndex = (m: Machine, index: Scalar, length: Scalar): Condition =>
  typeof index === 'number' && typeof length === 'number'
    ? Number.isInteger(index) && index >= 0 && index < length
    : m.op(
        'and',
        m.op('and', m.op('le', 0, index), m.op('lt', index, length)),
        m.op('eq', m.op('floor', index), index),
      );

function view(m: Machine, store: Store, offset: Scalar, layout: Layout): Value {
  if (layout.kind === 'fixed') return layout.value as Value;
  if (layout.kind === 'number') return m.op('load', store.buffer, offset);
  if (layout.kind === 'uniform') return new Slab(layout.type, store, offset, m.cell(layout.length), layout.item);
  let at = 0;
  const cells = layout.items.map((item) =>
    m.cell(view(m, store, m.op('add', offset, (at += item.size) - item.size), item)),
  );
  const copy =
    layout.kind === 'tuple' ? new List('Array', cells, m.cell(cells.length), store.place) : new Struct(m.clock);
  if (copy instanceof Struct && layout.kind === 'record')
    layout.keys.forEach((key, i) => copy.fields.set(key, cells[i]));
  copy.frozen = 'The records of a long or captured array cannot be changed in place. Make new ones.';
  return copy;
}

export function readSlab(m: Machine, { store, offset, length, item }: Slab, index: Scalar): Value {
  const element = (): Value => {
    const value = view(m, store, m.op('add', offset, m.op('mul', index, item.size)), item);
    const { table, place } = store;
    const own = table ? rowAt(m, table.pool, table.rows, value as Scalar, place) : value;
    return store.holes ? m.merge(m.b.make('eq', value as Scalar, HOLE), undefined, own) : own;
  };
  return m.branch(isIndex(m, index, m.read(length) as Scalar), element, () => undefined);
}

/** Starts over with the array in cells, for what a buffer cannot hold. */
export function demote(m: Machine, { store: { place, pooled } }: Slab, why: string): never {
  if (pooled && place.pooled && !place.rows) place.pooled = false;
  else if (place.array === 'cells') m.refuse(why);
  else place.array = 'cells';
  throw new Restart();
}

function prepareWrite(m: Machine, { store }: Slab): void {
  m.checkWritable(store);
  if (!store.borrowed) return;
  store.place.written = true;
  throw new Restart();
}

function resizeSlab(m: Machine, slab: Slab, length: Scalar): void {
  prepareWrite(m, slab);
  if (slab.store.nested)
    demote(m, slab, 'The rows of a long array cannot be added, removed or resized. Build a new array.');
  m.b.make('reserve', slab.store.buffer, length);
  m.write(slab.length, length);
}

/** Whether an index is bound to reach `length`: it is known, or counts through a loop of known length. */
function passesEnd(m: Machine, index: Scalar, length: number): boolean {
  if (typeof index === 'number') return index >= length;
  const counter = index.op === 'add' && isConst(index.args[0]) ? index.args[1] : index;
  return counter.op === 'index' && isConst(counter.parent!.args[0]) && m.op('lt', index, length) !== true;
}

export function writeSlab(m: Machine, slab: Slab, index: Scalar, value: Scalar): void {
  prepareWrite(m, slab);
  const length = m.read(slab.length) as Scalar;
  const { nested, pooled } = slab.store;
  if (pooled && slab.type === 'Array' && passesEnd(m, index, length as number)) resizeSlab(m, slab, length);
  else if (slab.type !== 'Array') m.require(isIndex(m, index, length), 'This index is out of range.');
  else if (nested) m.require(isIndex(m, index, length), 'This index is out of range. Make rows at their full length.');
  else if (index === length) resizeSlab(m, slab, m.op('add', length, 1));
  else if (isIndex(m, index, length) !== true) {
    m.require(isIndex(m, index, 2 ** 32), 'This index is out of range.');
    slab.store.holes = true;
    resizeSlab(m, slab, extreme(m, length, m.op('add', index, 1), true));
  }
  m.b.make('store', slab.store.buffer, m.op('add', slab.offset, index), value);
}

/** Shortens an array, so that what is cut off does not come back when it grows again. */
export function truncateSlab(m: Machine, slab: Slab, length: Scalar): void {
  const cut = m.op('sub', m.read(slab.length) as Scalar, length);
  if (m.op('le', 0, cut) !== true) slab.store.holes = true;
  resizeSlab(m, slab, length);
  m.b.loop(
    m.b.node(cut),
    (i) => (m.b.make('store', slab.store.buffer, m.b.make('add', length, i), HOLE), { next: [] }),
  );
}

// Arrays in buffers, for those that are long or indexed at run time.
import { data } from '../../ir/builder.js';
import { isConst, type Node } from '../../ir/node.js';
import { memo } from '../../memo.js';
import { type ArrayType, flatten, type Layout, layoutOf, NUMBER, offsetsOf } from './layout.js';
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
  BufferedArray,
  Store,
  Struct,
  type Value,
} from './value.js';

/** Stands for an element that was never set: a number that no computation will meet. */
export const HOLE = -1.2345678901234e-300;

export function newBuffered(m: Machine, type: ArrayType, length: Scalar, place: Place): BufferedArray {
  const buffer = type === 'Array' ? m.b.alloc(length, HOLE, 'growable') : m.b.alloc(length);
  const store = new Store(m.clock, buffer, place);
  if (place.rows && m.pool && type === 'Array') store.table = { rows: place.rows, pool: m.pool };
  return new BufferedArray(type, store, 0, m.cell(length), NUMBER);
}

export function rowAt(
  m: Machine,
  pool: Pool,
  { type, length, holes }: Rows,
  offset: Scalar,
  place: Place,
): BufferedArray {
  const store = Object.assign(new Store(pool.born, pool.buffer, place), { nested: true, pooled: true, holes });
  return new BufferedArray(type, store, offset, m.cell(length), NUMBER);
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

export function fillWithHoles({ b }: Machine, buffer: Node, start: Scalar, count: Scalar): void {
  b.loop(b.node(count), (i) => {
    b.make('store', buffer, b.make('add', start, i), HOLE);
    return { next: [] };
  });
}

/** An array over someone else's buffer. If it turns out to be written to, it gets a copy. */
export function borrow(
  m: Machine,
  buffer: Node,
  type: ArrayType,
  length: Scalar,
  item: Layout,
  place: Place,
): BufferedArray {
  const size = m.op('mul', length, item.size);
  const own = place.written ? copyBuffer(m, m.b.alloc(size, HOLE, 'growable'), buffer, 0, size) : buffer;
  const store = Object.assign(new Store(m.clock, own, place), {
    borrowed: !place.written,
    nested: item.kind !== 'number',
  });
  return new BufferedArray(type, store, 0, m.cell(length), item);
}

const tables = new WeakMap<Machine, Map<object, BufferedArray | undefined>>();

/** A captured array as a constant buffer, if its elements have one shape. */
export function capturedBuffered(m: Machine, array: object): BufferedArray | undefined {
  const known = memo(tables, m, () => new Map());
  if (known.has(array)) return known.get(array);
  const layout = layoutOf(array);
  let buffered: BufferedArray | undefined;
  if (layout.kind === 'uniform') {
    const values = new Float64Array(layout.size);
    const current = new Float64Array(layout.size);
    flatten(layout, array, values);
    const [before, after] = [values, current].map(({ buffer }) => Buffer.from(buffer));
    m.watch.expect(() => flatten(layout, array, current) && before.equals(after));
    buffered = new BufferedArray(
      layout.type,
      new Store(-1, data(values), m.place),
      0,
      { value: layout.length, born: -1 },
      layout.item,
    );
  }
  known.set(array, buffered);
  return buffered;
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
  if (layout.kind === 'uniform')
    return new BufferedArray(layout.type, store, offset, m.cell(layout.length), layout.item);
  const starts = offsetsOf(layout.items);
  const cells = layout.items.map((item, i) => m.cell(view(m, store, m.op('add', offset, starts[i]), item)));
  const copy =
    layout.kind === 'tuple' ? new List('Array', cells, m.cell(cells.length), store.place) : new Struct(m.clock);
  if (copy instanceof Struct && layout.kind === 'record')
    layout.keys.forEach((key, i) => copy.fields.set(key, cells[i]));
  copy.frozen = 'The records of a long or captured array cannot be changed in place. Make new ones.';
  return copy;
}

export function readBuffered(m: Machine, { store, offset, length, item }: BufferedArray, index: Scalar): Value {
  const element = (): Value => {
    const value = view(m, store, m.op('add', offset, m.op('mul', index, item.size)), item);
    const { table, place } = store;
    const own = table ? rowAt(m, table.pool, table.rows, value as Scalar, place) : value;
    return store.holes ? m.merge(m.b.make('eq', value as Scalar, HOLE), undefined, own) : own;
  };
  return m.branch(isIndex(m, index, m.read(length) as Scalar), element, () => undefined);
}

/** Starts over with the array in cells, for what a buffer cannot hold. */
export function demote(m: Machine, { store: { place, pooled } }: BufferedArray, why: string): never {
  if (pooled && place.pooled && !place.rows) place.pooled = false;
  else if (place.array === 'cells') m.refuse(why);
  else place.array = 'cells';
  throw new Restart();
}

function prepareWrite(m: Machine, { store }: BufferedArray): void {
  m.checkWritable(store);
  if (!store.borrowed) return;
  store.place.written = true;
  throw new Restart();
}

function resizeBuffered(m: Machine, buffered: BufferedArray, length: Scalar): void {
  prepareWrite(m, buffered);
  if (buffered.store.nested)
    demote(m, buffered, 'The rows of a long array cannot be added, removed or resized. Build a new array.');
  m.b.make('reserve', buffered.store.buffer, length);
  m.write(buffered.length, length);
}

/** Whether an index is bound to reach `length`: it is known, or counts through a loop of known length. */
function passesEnd(m: Machine, index: Scalar, length: number): boolean {
  if (typeof index === 'number') return index >= length;
  const counter = index.op === 'add' && isConst(index.args[0]) ? index.args[1] : index;
  return counter.op === 'index' && isConst(counter.parent!.args[0]) && m.op('lt', index, length) !== true;
}

export function writeBuffered(m: Machine, buffered: BufferedArray, index: Scalar, value: Scalar): void {
  prepareWrite(m, buffered);
  const length = m.read(buffered.length) as Scalar;
  const { nested, pooled } = buffered.store;
  if (pooled && buffered.type === 'Array' && passesEnd(m, index, length as number)) resizeBuffered(m, buffered, length);
  else if (buffered.type !== 'Array') m.require(isIndex(m, index, length), 'This index is out of range.');
  else if (nested) m.require(isIndex(m, index, length), 'This index is out of range. Make rows at their full length.');
  else if (index === length) resizeBuffered(m, buffered, m.op('add', length, 1));
  else if (isIndex(m, index, length) !== true) {
    m.require(isIndex(m, index, 2 ** 32), 'This index is out of range.');
    buffered.store.holes = true;
    resizeBuffered(m, buffered, extreme(m, length, m.op('add', index, 1), true));
  }
  m.b.make('store', buffered.store.buffer, m.op('add', buffered.offset, index), value);
}

/** Shortens an array, so that what is cut off does not come back when it grows again. */
export function truncateBuffered(m: Machine, buffered: BufferedArray, length: Scalar): void {
  const cut = m.op('sub', m.read(buffered.length) as Scalar, length);
  if (m.op('le', 0, cut) !== true) buffered.store.holes = true;
  resizeBuffered(m, buffered, length);
  fillWithHoles(m, buffered.store.buffer, length, cut);
}

// Arrays in buffers, for those that are long or indexed at run time.
import { isConst, Node } from '../../ir/node.js';
import { memo } from '../../memo.js';
import { admit, admitGap, admitNull } from './contents.js';
import { demote, prepareWrite, tabulate } from './demotion.js';
import { type ArrayType, type Layout, NUMBER } from './layout.js';
import type { Machine } from './machine.js';
import { extreme, toNumber } from './operators.js';
import { bufferedLength, copyBuffer, fillWithHoles, pooledCopy, requireRagged, resizeRow, startOf } from './pools.js';
import { decode, encode } from './references.js';
import { HOLE, NULL, NUMBERS, Store } from './store.js';
import { BufferedArray, childOf, Choice, type Condition, Made, type Place, type Scalar, type Value } from './value.js';
import { view } from './views.js';

export function newBuffered(m: Machine, type: ArrayType, length: Scalar, place: Place): BufferedArray {
  m.spend(Infinity);
  const buffer = type === 'Array' ? m.b.alloc(length, HOLE, 'growable') : m.b.alloc(length);
  return new BufferedArray(type, new Store(m.clock, buffer, place, m.pools), 0, m.cell(length), NUMBER);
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
  m.spend(Infinity);
  const size = m.op('mul', length, item.size);
  if (m.limits.compact && buffer.op === 'param' && typeof size === 'number') buffer.value = size;
  const own = place.written ? copyBuffer(m, m.b.alloc(size, HOLE, 'growable'), buffer, 0, size) : buffer;
  const store = new Store(m.clock, own, place, m.pools);
  store.borrowed = !place.written;
  store.elements.contents = NUMBERS;
  if (item.kind !== 'number') Object.assign(store, { nested: true, item });
  return new BufferedArray(type, store, 0, m.cell(length), item);
}

/** A copy of an array of numbers, as a row of a pool. */
export function asRow(m: Machine, array: BufferedArray, place: Place): BufferedArray {
  const row = pooledCopy(m, array, place);
  admit(m, row.store, NUMBERS);
  return row;
}

/** A block of rows or records as an array of references to them; see `tabulate`. */
export function tableOf(m: Machine, block: BufferedArray, place: Place): BufferedArray {
  const length = bufferedLength(m, block);
  const table = newBuffered(m, 'Array', length, place);
  m.b.loop(m.b.node(length), (i) => {
    const part = view(m, block.store, m.op('mul', i, block.item.size), block.item);
    const row = place.tabulated === 'pool' ? asRow(m, part as BufferedArray, childOf(place, 'rows')) : part;
    m.b.make('store', table.store.buffer, i, codeOf(m, table, row));
    return { next: [] };
  });
  return table;
}

export const isIndex = (m: Machine, index: Scalar, length: Scalar): Condition =>
  typeof index === 'number' && typeof length === 'number'
    ? Number.isInteger(index) && index >= 0 && index < length
    : m.op(
        'and',
        m.op('and', m.op('le', 0, index), m.op('lt', index, length)),
        m.op('eq', m.op('floor', index), index),
      );

export function readBuffered(m: Machine, array: BufferedArray, index: Scalar): Value {
  const { store, item } = array;
  const start = startOf(m, array);
  const element = (): Value => {
    const at = m.op('add', start, m.op('mul', index, item.size));
    if (item.kind !== 'number') return view(m, store, at, item);
    const code = m.op('load', store.buffer, at);
    const marks = (marker: number): Node => m.b.make('eq', code, marker);
    let value = decode(m, store, store.elements.forReading(), code);
    if (store.elements.nulls) value = m.merge(marks(NULL), null, value);
    return store.mayHaveHoles ? m.merge(marks(HOLE), undefined, value) : value;
  };
  return m.branch(isIndex(m, index, bufferedLength(m, array)), element, () => undefined);
}

/** Starts over until an array has a form in which its length can change. */
function prepareResize(m: Machine, { store, headers, address }: BufferedArray): void {
  prepareWrite(m, store);
  if (headers || !store.nested) return;
  if (m.limits.compact && store.pool && (!store.original || store.place.mustBePooled)) requireRagged(store.pool);
  if (m.limits.compact) tabulate(m, store, address ? 'pool' : 'views');
  demote(m, store, 'The rows of a long array cannot be added, removed or resized. Build a new array.');
}

function resize(m: Machine, array: BufferedArray, length: Scalar): void {
  prepareResize(m, array);
  if (array.headers) return resizeRow(m, array, length);
  array.store.resized = true;
  m.b.make('reserve', array.store.buffer, length);
  m.write(array.length, length);
}

/** Whether an index is bound to reach `length`: it is known, or counts through a loop of known length. */
function passesEnd(index: Scalar, length: Scalar): boolean {
  if (typeof index === 'number') return typeof length === 'number' && index >= length;
  const counter = index.op === 'add' && isConst(index.args[0]) ? index.args[1] : index;
  return counter.op === 'index' && isConst(counter.parent!.args[0]);
}

/** The number that stands for a value in an array. */
function codeOf(m: Machine, { store, length }: BufferedArray, value: Value): Scalar {
  const count = typeof length.value === 'number' && !store.resized && !store.pool ? length.value : Infinity;
  const { compact } = m.limits;
  return m.each(value, (one) => {
    if (one === undefined && compact && (!store.nested || store.pool)) {
      admitGap(m, store);
      return HOLE;
    }
    if (one === undefined && value instanceof Choice) return toNumber(m, one);
    if (one === null && compact && (!store.nested || store.pool)) {
      admitNull(store);
      return NULL;
    }
    const { contents, code } = encode(m, store, one);
    admit(m, store, contents, count);
    return code;
  }) as Scalar;
}

/** Notes a loop that sets every element of an array, which then has no holes left. */
function noteFilling(m: Machine, array: BufferedArray, index: Scalar, length: Scalar): void {
  const loop = m.b.cursor.parent;
  const counts = index instanceof Node && index.op === 'index' && index.parent === loop;
  if (counts && array.store.holes && loop!.args[0] === m.b.node(length)) memo(m.filledBy, loop!, () => []).push(array);
}

export function writeBuffered(m: Machine, array: BufferedArray, index: Scalar, value: Value): void {
  const { store } = array;
  if (array.item.kind !== 'number') {
    m.checkWritable(store);
    const isOwnPart = value instanceof Made && value.address?.store === store;
    if (!array.address) tabulate(m, store, isOwnPart && m.limits.compact ? 'views' : 'pool');
    demote(m, store);
  }
  prepareWrite(m, store);
  const code = codeOf(m, array, value);
  const length = bufferedLength(m, array);
  const inside = isIndex(m, index, length);
  const mayGrow = !store.nested || m.limits.compact || (store.pool && passesEnd(index, length));
  if (array.type !== 'Array') m.require(inside, 'This index is out of range.');
  else if (!mayGrow) m.require(inside, 'This index is out of range. Make rows at their full length.');
  else if (index === length) resize(m, array, m.op('add', length, 1));
  else if (inside !== true) {
    prepareResize(m, array);
    m.require(isIndex(m, index, 2 ** 32), 'This index is out of range.');
    admitGap(m, store);
    const next = m.op('add', index, 1);
    if (array.headers) m.branchStatements(m.op('not', inside), () => resize(m, array, next));
    else resize(m, array, extreme(m, length, next, true));
  }
  noteFilling(m, array, index, length);
  m.b.make('store', store.buffer, m.op('add', startOf(m, array), index), code);
}

/** Sets the length of an array. What is cut off does not come back when it grows again. */
export function truncateBuffered(m: Machine, array: BufferedArray, length: Scalar): void {
  prepareResize(m, array);
  const cut = m.op('sub', bufferedLength(m, array), length);
  if (m.op('le', 0, cut) !== true) admitGap(m, array.store);
  resize(m, array, length);
  fillWithHoles(m, array.store.buffer, m.op('add', startOf(m, array), length), cut);
}

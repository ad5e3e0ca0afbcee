// Rows in pools. An array of rows holds their offsets, so that rows can be picked, swapped and shared by indices that
// only run time knows.
import type { Node } from '../../ir/node.js';
import { type ArrayType, NUMBER } from './layout.js';
import type { Machine } from './machine.js';
import { Restart } from './signals.js';
import { familyOf, HOLE, type Pool, type Pools, Store } from './store.js';
import { BufferedArray, type Place, type Scalar } from './value.js';

/** The places of a ragged row's three numbers in its header. */
const START = 0;
const LENGTH = 1;
const CAPACITY = 2;
const HEADER_SIZE = 3;

/** A number from a buffer that is an offset or a length. The mask tells the compiler that it is a small integer. */
export const asOffset = (m: Machine, x: Scalar): Scalar => m.op('bitAnd', m.op('stop', x), 2 ** 30 - 1);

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

/** Adds room at the end of a buffer, and returns where it starts. */
export function append(m: Machine, buffer: Node, size: Scalar): Scalar {
  const offset = asOffset(m, m.b.make('size', buffer));
  if (size !== 0) m.b.make('reserve', buffer, m.op('add', offset, size));
  return offset;
}

const readHeader = (m: Machine, { headers, offset }: BufferedArray, field: number): Scalar =>
  asOffset(m, m.op('load', headers!, m.op('add', offset, field)));

function writeHeader(m: Machine, { headers, offset }: BufferedArray, field: number, value: Scalar): void {
  m.b.make('store', headers!, m.op('add', offset, field), value);
}

/** Where the first element of an array lies in its buffer. */
export const startOf = (m: Machine, array: BufferedArray): Scalar =>
  array.headers ? readHeader(m, array, START) : array.offset;

export const bufferedLength = (m: Machine, array: BufferedArray): Scalar =>
  array.headers ? readHeader(m, array, LENGTH) : (m.read(array.length) as Scalar);

export function storeIn(pools: Pools, pool: Pool, place: Place): Store {
  const store = new Store(pools.born, pool.buffer, place, pools);
  return Object.assign(store, { nested: true, pool, elements: pool.elements });
}

/** The row that a reference stands for. */
export function rowAt(m: Machine, store: Store, type: ArrayType, length: Scalar, reference: Scalar): BufferedArray {
  const { family, headers } = store.pool!;
  const row = new BufferedArray(type, store, reference, m.cell(family.ragged ? 0 : length), NUMBER);
  if (family.ragged) row.headers = headers;
  return row;
}

/** Starts over with a header for each row of a pool, unless they have one. */
export function requireRagged({ family }: Pool): void {
  if (family.ragged) return;
  family.ragged = true;
  throw new Restart();
}

/** Whether a length is made of arguments alone. The code is better if it is compiled for their values. */
function isSizeArgument({ op, args }: Node): boolean {
  return op === 'param' || op === 'const' || (['add', 'sub', 'mul'].includes(op) && args.every(isSizeArgument));
}

/** A row of zeros or holes, in the pool of the family of `place`. */
export function newRow(m: Machine, type: ArrayType, length: Scalar, holes: boolean, place: Place): BufferedArray {
  const pool = m.pools!.of(familyOf(place));
  if (typeof length !== 'number') {
    if (isSizeArgument(length))
      m.refuse('The length of these rows is an argument. Keep their entries in a flat array.');
    requireRagged(pool);
  }
  const start = append(m, pool.buffer, length);
  if (holes) fillWithHoles(m, pool.buffer, start, length);
  const store = Object.assign(storeIn(m.pools!, pool, place), { holes, original: true });
  if (!pool.family.ragged) return rowAt(m, store, type, length, start);
  const row = rowAt(m, store, type, length, append(m, pool.headers, HEADER_SIZE));
  writeHeader(m, row, START, start);
  writeHeader(m, row, LENGTH, length);
  writeHeader(m, row, CAPACITY, length);
  return row;
}

/** A copy of an array in the pool of the family of `place`. */
export function pooledCopy(m: Machine, array: BufferedArray, place: Place): BufferedArray {
  const length = bufferedLength(m, array);
  const row = newRow(m, array.type, length, false, place);
  copyBuffer(m, row.store.buffer, array.store.buffer, startOf(m, array), length, undefined, startOf(m, row));
  row.store.holes = array.store.mayHaveHoles;
  return row;
}

/** Changes the length of a ragged row. One that outgrows its room moves to the end of the pool, with twice as much. */
export function resizeRow(m: Machine, row: BufferedArray, length: Scalar): void {
  const { buffer } = row.store;
  m.branchStatements(m.op('lt', readHeader(m, row, CAPACITY), length), () => {
    const capacity = m.op('mul', 2, length);
    const start = append(m, buffer, capacity);
    fillWithHoles(m, buffer, start, capacity);
    copyBuffer(m, buffer, buffer, startOf(m, row), bufferedLength(m, row), undefined, start);
    writeHeader(m, row, START, start);
    writeHeader(m, row, CAPACITY, capacity);
  });
  writeHeader(m, row, LENGTH, length);
}

// Matrices too large to spell out. Their rows lie in one pool and a table holds the rows' offsets, so that rows can be
// picked, swapped and shared by indices that only run time knows.
import type { ArrayType } from './layout.js';
import type { Machine } from './machine.js';
import { Restart } from './signals.js';
import { copyBuffer, demote, fillWithHoles, newBuffered, rowAt } from './buffers.js';
import { List, type Place, type Rows, type Scalar, BufferedArray, type Value } from './value.js';

const NOT_A_TABLE = 'This long array can hold only numbers, or rows of one length. Keep its entries in flat arrays.';

function reserve(m: Machine, size: Scalar): Scalar {
  const offset = m.b.make('size', m.pool!.buffer);
  m.b.make('reserve', m.pool!.buffer, m.op('add', offset, size));
  return offset;
}

export function newRow(m: Machine, type: ArrayType, length: number, holes: boolean, place: Place): BufferedArray {
  const pool = m.pool!;
  const offset = reserve(m, length);
  if (holes) fillWithHoles(m, pool.buffer, offset, length);
  return rowAt(m, pool, { type, length, holes }, offset, place);
}

/** Copies `size` numbers of an array to the pool, and returns their offset there. */
function pooledCopy(m: Machine, { store, offset }: BufferedArray, size: Scalar): Scalar {
  const start = reserve(m, size);
  copyBuffer(m, m.pool!.buffer, store.buffer, offset, size, undefined, start);
  return start;
}

/** A matrix that came in as one block, as a table of rows. */
export function tableOf(m: Machine, block: BufferedArray, place: Place): BufferedArray {
  const { b } = m;
  const length = m.read(block.length) as Scalar;
  const start = pooledCopy(m, block, m.op('mul', length, block.item.size));
  const table = newBuffered(m, 'Array', length, place);
  b.loop(b.node(length), (i) => {
    b.make('store', table.store.buffer, i, m.op('add', start, m.op('mul', i, block.item.size)));
    return { next: [] };
  });
  return table;
}

function becomeTable(m: Machine, array: BufferedArray, rows: Rows): never {
  const { item, store } = array;
  const fits = item.kind === 'uniform' ? item.item.kind === 'number' && item.length === rows.length : !store.nested;
  if (!fits || store.pooled || store.place.rows || !m.pool) demote(m, array, NOT_A_TABLE);
  store.place.rows = item.kind === 'uniform' ? { ...rows, type: item.type } : rows;
  throw new Restart();
}

/** The number that stands for a row in a table. Evaluation starts over until both are what they need to be. */
export function referenceTo(m: Machine, array: BufferedArray, row: Value): Scalar {
  const length = row instanceof List || row instanceof BufferedArray ? m.read(row.length) : undefined;
  if (typeof length !== 'number') return demote(m, array, NOT_A_TABLE);
  const { type } = row as List | BufferedArray;
  const holes = row instanceof BufferedArray && row.store.holes;
  const { table } = array.store;
  if (!table) becomeTable(m, array, { type, length, holes });
  if (table.rows.type !== type || table.rows.length !== length) demote(m, array, NOT_A_TABLE);
  if (row instanceof BufferedArray && row.store.buffer === table.pool.buffer) {
    if (!holes || table.rows.holes) return row.offset;
    table.rows.holes = true;
    throw new Restart();
  }
  const { place } = row instanceof BufferedArray ? row.store : (row as List);
  if (place.rows || (row instanceof BufferedArray && (row.store.nested || row.store.born < table.pool.born)))
    demote(m, array, NOT_A_TABLE);
  // A row that grew to its length could not start in the pool, but it can move there if it is of this very iteration.
  if (place.pooled === undefined) place.pooled = true;
  else if (row instanceof List && !place.array) place.array = 'memory';
  else if (row instanceof BufferedArray && type === 'Array' && !m.predatesControl(row.store) && !row.store.frozen) {
    const moved = rowAt(m, table.pool, { type, length, holes }, pooledCopy(m, row, length), array.store.place);
    row.store = moved.store;
    row.offset = moved.offset;
    return referenceTo(m, array, row);
  } else demote(m, array, NOT_A_TABLE);
  throw new Restart();
}

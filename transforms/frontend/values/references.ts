// Values as numbers in a buffer, and back. A row or record that is stored in a long array moves to a pool, and its
// offset there stands for it.
import { admit, admitNull, reconcile, sameContents } from './contents.js';
import { demote, prepareWrite } from './demotion.js';
import { arrayTypeOf } from './layout.js';
import type { Machine } from './machine.js';
import { append, asOffset, pooledCopy, rowAt, storeIn } from './pools.js';
import { Restart } from './signals.js';
import { type Contents, familyOf, NUMBERS, type Store } from './store.js';
import { capturedBuffered } from './tables.js';
import {
  ABSENT,
  BufferedArray,
  childOf,
  isBoolean,
  isKnown,
  isNumber,
  List,
  type Place,
  type Scalar,
  Struct,
  type Value,
} from './value.js';
import { FIXED_SHAPE, storedCell, view } from './views.js';

interface Encoded {
  contents: Contents;
  code: Scalar;
}

function pooledRow(m: Machine, table: Store, row: BufferedArray): Encoded {
  const { store, type, offset, length } = row;
  const { family, wasViewed } = store.pool!;
  const isPart = family.ragged ? !row.headers : typeof length.value !== 'number';
  if (store.pools !== table.pools || isPart) demote(m, table);
  if (store.holes && !family.holes) {
    family.holes = true;
    if (wasViewed) throw new Restart();
  }
  return { contents: { kind: 'rows', family, type, length: length.value as number }, code: offset };
}

/** Moves an array of the present branch or iteration to a pool. All its names follow, as they share the one object. */
function move(m: Machine, row: BufferedArray): void {
  const { elements, place } = row.store;
  const { store, offset, length, headers } = pooledCopy(m, row, place);
  store.original = false;
  if (elements.contents) admit(m, store, elements.contents);
  if (elements.nulls) admitNull(store);
  Object.assign(row, { store, offset, length, headers });
}

/** Evaluation starts over until the row lies in a pool. One that grew to its length moves there once it is complete. */
function encodeRow(m: Machine, table: Store, row: List | BufferedArray): Encoded {
  const { compact } = m.limits;
  const store = row instanceof BufferedArray ? row.store : undefined;
  if (store?.pool) return pooledRow(m, table, row as BufferedArray);
  const { place } = store ?? (row as List);
  const isFixed = typeof m.read(row.length) === 'number';
  if (table.pools !== m.pools || !m.pools || row.born < m.pools.born || !(isFixed || compact)) demote(m, table);
  if (store && (store.nested || store.born < m.pools.born)) demote(m, table);

  const isLocal = store && !m.predatesControl(store) && !store.frozen;
  const hasToMove = isLocal && row.type === 'Array' && (store.resized || place.pooled === false);
  // Any other row starts in the pool next time, and moves only so that this attempt can go on.
  const movesForNow = isLocal && !hasToMove && compact && place.pooled === undefined;
  if (movesForNow) {
    place.pooled = true;
    m.isOutdated = true;
  }
  if (hasToMove || movesForNow) {
    move(m, row as BufferedArray);
    return pooledRow(m, table, row as BufferedArray);
  }
  if (place.array === 'cells') demote(m, table);
  else if (place.pooled === undefined) place.pooled = true;
  else if (row instanceof List && !place.array) place.array = 'memory';
  else if (compact && !place.mustBePooled) Object.assign(place, { pooled: true, mustBePooled: true });
  else demote(m, table);
  throw new Restart();
}

/** A copy of a captured array of numbers, such as the start of a path. */
function encodeCapturedRow(m: Machine, table: Store, array: object, place: Place): Encoded {
  const captured = capturedBuffered(m, array);
  if (captured?.item.kind !== 'number' || !m.pools) return demote(m, table);
  const family = familyOf(place);
  if (!family.holdsCaptured) {
    family.holdsCaptured = true;
    throw new Restart();
  }
  const row = pooledCopy(m, captured, place);
  admit(m, row.store, NUMBERS);
  return pooledRow(m, table, row);
}

/** Makes the fields of a record those that lie at an offset of a pool. */
function attach(
  m: Machine,
  struct: Struct,
  store: Store,
  offset: Scalar,
  contents: Contents & { kind: 'records' },
): void {
  contents.fields.forEach((field, i) => {
    const key = contents.keys[i];
    const at = (): Scalar => m.op('add', offset, i);
    const assign = (value: Value): void => {
      prepareWrite(m, store);
      const given = encode(m, store, m.resolve(value), childOf(store.place, `.${key}`));
      if (!sameContents(field, given.contents)) {
        reconcile(m, field, given.contents, Infinity);
        demote(m, store, FIXED_SHAPE);
      }
      m.b.make('store', store.buffer, at(), given.code);
    };
    const read = (): Value => decode(m, store, field, m.op('load', store.buffer, at()));
    struct.fields.set(key, storedCell(store.born, read, assign));
  });
  struct.address = { store, offset, contents };
}

/** Moves a record of the present branch or iteration to a pool. */
function encodeRecord(m: Machine, table: Store, struct: Struct, place: Place): Encoded {
  const { pools } = m;
  const isMovable = !m.predatesControl(struct) && struct.born >= m.floor && !struct.frozen && !struct.getters.size;
  if (!pools || table.pools !== pools || !isMovable) demote(m, table);
  // Being frozen meanwhile stops a record that holds itself.
  struct.frozen = FIXED_SHAPE;
  const keys = [...struct.fields.keys()];
  const fields = keys.map((key) => encode(m, table, m.read(struct.fields.get(key)!), childOf(place, `.${key}`)));
  struct.frozen = undefined;

  const family = familyOf(childOf(place, 'records'));
  const pool = pools.of(family);
  const offset = append(m, pool.buffer, Math.max(1, keys.length));
  fields.forEach(({ code }, i) => m.b.make('store', pool.buffer, m.op('add', offset, i), code));
  const { prototype } = struct;
  const contents: Contents = { kind: 'records', family, keys, fields: fields.map((each) => each.contents), prototype };
  attach(m, struct, storeIn(pools, pool, table.place), offset, contents);
  return { contents, code: offset };
}

/** The number that stands for a value in `table`. `place` names the part of an element that the value is. */
export function encode(m: Machine, table: Store, value: Value, place = table.place): Encoded {
  const { compact } = m.limits;
  if (isNumber(value)) return { contents: NUMBERS, code: value };
  const isArray = value instanceof List || value instanceof BufferedArray;
  const address = (isArray || value instanceof Struct) && value.address;
  if (address && compact) {
    const { store, contents, offset } = address;
    // A buffer does not outlive the iteration that made it, so a reference to it must not either.
    if (contents.kind === 'views' ? store.born > table.born : store.pools !== table.pools) demote(m, table);
    return { contents, code: offset };
  }
  if (isArray && !address) return encodeRow(m, table, value);
  if (!compact) return demote(m, table);
  if (isBoolean(value)) return { contents: { kind: 'boolean' }, code: m.op('select', value, 1, 0) };
  if (value instanceof Struct) return encodeRecord(m, table, value, place);
  if (arrayTypeOf(value)) return encodeCapturedRow(m, table, value as object, childOf(place, 'captured'));
  return isKnown(value) && value !== ABSENT ? { contents: { kind: 'same', value }, code: 0 } : demote(m, table);
}

/** The value that a number from `table` stands for. */
export function decode(m: Machine, table: Store, contents: Contents, code: Scalar): Value {
  switch (contents.kind) {
    case 'number':
      return code;
    case 'boolean':
      return m.op('eq', m.op('stop', code), 1);
    case 'same':
      return contents.value;
    case 'views':
      return view(m, contents.store, asOffset(m, code), contents.layout);
    case 'rows': {
      const pool = table.pools!.of(contents.family);
      pool.wasViewed = true;
      const store = Object.assign(storeIn(table.pools!, pool, table.place), { holes: Boolean(pool.family.holes) });
      return rowAt(m, store, contents.type, contents.length, asOffset(m, code));
    }
    case 'records': {
      const struct = Object.assign(new Struct(m.clock), { prototype: contents.prototype });
      const store = storeIn(table.pools!, table.pools!.of(contents.family), table.place);
      attach(m, struct, store, asOffset(m, code), contents);
      return struct;
    }
  }
}

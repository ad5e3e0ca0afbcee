// The parts of a block: an argument or captured array whose entries all have one layout, laid out flat.
import type { Node } from '../../ir/node.js';
import { demote, prepareWrite } from './demotion.js';
import { type Layout, NUMBER, offsetsOf, uniform } from './layout.js';
import type { Machine } from './machine.js';
import { extreme } from './operators.js';
import { asOffset, startOf } from './pools.js';
import type { Store } from './store.js';
import {
  BufferedArray,
  type Cell,
  Choice,
  isNumber,
  List,
  type Made,
  MESSAGE,
  type Scalar,
  Struct,
  type Value,
} from './value.js';

export const FIXED_SHAPE = 'The records of a long array can change only their numbers in place. Make new ones.';

/** A field that lies in a buffer. Each read of it is a load, and each write a store. */
export const storedCell = (born: number, read: () => Value, assign: (value: Value) => void): Cell => ({
  born,
  assign,
  get value() {
    return read();
  },
});

/** One of a few known values, or a number. The first place holds which, and the second the number. */
function variant(
  m: Machine,
  { buffer }: Store,
  offset: Scalar,
  { values, number }: Layout & { kind: 'variant' },
): Value {
  const { b } = m;
  const code = b.make('stop', b.make('load', buffer, offset));
  const hasCode = (k: number): Node => b.make('eq', code, k);
  const isTrue = values.includes(true) && hasCode(values.indexOf(true));
  if (isTrue && values.length === 2 && !number) return isTrue;
  const options = values.flatMap((value, k) =>
    typeof value === 'boolean' ? [] : [{ when: hasCode(k), value: value as Value }],
  );
  if (isTrue) options.push({ when: b.make('or', isTrue, hasCode(values.indexOf(false))), value: isTrue });
  if (number) options.push({ when: hasCode(values.length), value: b.make('load', buffer, m.op('add', offset, 1)) });
  return new Choice(options);
}

function record(m: Machine, store: Store, offset: Scalar, { keys, items }: Layout & { kind: 'record' }): Struct {
  const struct = new Struct(m.clock);
  const starts = offsetsOf(items);
  items.forEach((item, i) => {
    const at = (): Scalar => m.op('add', offset, starts[i]);
    const assign = (value: Value): void => {
      prepareWrite(m, store);
      if (item.kind !== 'number' || !isNumber(value)) demote(m, store, FIXED_SHAPE);
      m.b.make('store', store.buffer, at(), value);
    };
    struct.fields.set(
      keys[i],
      storedCell(store.born, () => view(m, store, at(), item), assign),
    );
  });
  return struct;
}

function tuple(m: Machine, store: Store, offset: Scalar, { items }: Layout & { kind: 'tuple' }): List {
  const starts = offsetsOf(items);
  const cells = items.map((item, i) => m.cell(view(m, store, m.op('add', offset, starts[i]), item)));
  const list = new List('Array', cells, m.cell(cells.length), store.place);
  list.frozen = 'The mixed rows of a long or captured array cannot be changed in place. Make new ones.';
  return list;
}

/** A row that is as long as the number before it says. */
function padded(
  m: Machine,
  store: Store,
  offset: Scalar,
  { type, most, item }: Layout & { kind: 'padded' },
): BufferedArray {
  const length = extreme(m, asOffset(m, m.op('load', store.buffer, offset)), most, false);
  return new BufferedArray(type, store, m.op('add', offset, 1), m.cell(length), item);
}

/** `count` numbers of a typed array from `first` on, which share their storage with it. */
export function partOf(m: Machine, array: BufferedArray, first: Scalar, count: Scalar): BufferedArray {
  const { type, store } = array;
  const offset = m.op('add', startOf(m, array), first);
  if (!m.limits.compact || store.pool || typeof count !== 'number')
    return new BufferedArray(type, store, offset, m.cell(count), NUMBER);
  return view(m, store, offset, uniform(type, count, NUMBER)) as BufferedArray;
}

/** The value that lies at an offset of a block. */
export function view(m: Machine, store: Store, offset: Scalar, layout: Layout): Value {
  const located = (made: Made): Made => {
    made.address = { store, offset, contents: { kind: 'views', store, layout } };
    return made;
  };
  switch (layout.kind) {
    case 'fixed':
      return layout.value as Value;
    case 'number':
      return m.op('load', store.buffer, offset);
    case 'text':
      return MESSAGE;
    case 'variant':
      return variant(m, store, offset, layout);
    case 'uniform':
      return located(new BufferedArray(layout.type, store, offset, m.cell(layout.length), layout.item));
    case 'padded':
      return located(padded(m, store, offset, layout));
    case 'tuple':
      return located(tuple(m, store, offset, layout));
    case 'record':
      return located(record(m, store, offset, layout));
  }
}

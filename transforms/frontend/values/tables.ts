// Tables among the arguments and captured values. Their rows may differ in booleans, text, optional fields and length,
// and still lie in one buffer.
import { data } from '../../ir/builder.js';
import type { Node } from '../../ir/node.js';
import { memo } from '../../memo.js';
import { comparerOf, readerOf } from './conversion.js';
import {
  type ArrayType,
  arrayTypeOf,
  isPlainRecord,
  type Layout,
  layoutOf,
  NUMBER,
  totalSize,
  uniform,
} from './layout.js';
import type { Machine } from './machine.js';
import { NUMBERS, Store } from './store.js';
import { ABSENT, BufferedArray } from './value.js';

/** A shorter table of unlike rows is spelled out. */
const MIN_ROWS = 33;
/** A column of more different texts than this can be passed on, but not read. */
const MAX_LABELS = 128;
const MAX_TUPLE = 16;
const MAX_KEYS = 256;
const MAX_DEPTH = 8;
/** Ragged rows are padded to the longest, as long as that takes no more numbers than this. */
const MAX_PADDED = 2 ** 27;

type Items = ArrayLike<unknown>;

function primitiveLayout(column: unknown[]): Layout | undefined {
  const labels = new Set(column.filter((value) => typeof value !== 'number'));
  if (!labels.size) return NUMBER;
  if (labels.has(true) || labels.has(false)) labels.add(false).add(true);
  const values = [...labels];
  const number = column.some((value) => typeof value === 'number');
  if (values.length === 1 && !number) return { kind: 'fixed', value: values[0], size: 0 };
  if (values.length <= MAX_LABELS) return { kind: 'variant', values, number, size: number ? 2 : 1 };
  return !number && values.every((value) => typeof value === 'string' && value) ? { kind: 'text', size: 0 } : undefined;
}

/** The layouts of several columns, unless one of them has none. */
function layoutsOf(columns: unknown[][], depth: number): Layout[] | undefined {
  const layouts = columns.map((column) => commonLayout(column, depth + 1));
  return layouts.every((layout) => layout !== undefined) ? layouts : undefined;
}

function arrayLayout(rows: Items[], depth: number): Layout | undefined {
  const type = arrayTypeOf(rows[0])!;
  if (!rows.every((row) => arrayTypeOf(row) === type)) return undefined;
  const most = rows.reduce((longest, row) => Math.max(longest, row.length), 0);
  const isRagged = rows.some((row) => row.length !== most);
  const entries = rows.flatMap((row) => Array.from(row));
  const item = entries.length ? commonLayout(entries, depth + 1) : NUMBER;
  if (isRagged) return item && { kind: 'padded', type, most, item, size: 1 + most * item.size };
  if ((item && item.kind !== 'variant') || most > MAX_TUPLE) return item && uniform(type, most, item);
  const columns = Array.from({ length: most }, (_, j) => rows.map((row) => row[j]));
  const items = layoutsOf(columns, depth);
  return items && { kind: 'tuple', items, size: totalSize(items) };
}

function recordLayout(rows: Record<string, unknown>[], depth: number): Layout | undefined {
  const keys = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  if (keys.length > MAX_KEYS) return undefined;
  const columns = keys.map((key) => rows.map((row) => (Object.hasOwn(row, key) ? row[key] : ABSENT)));
  const items = layoutsOf(columns, depth);
  return items && { kind: 'record', keys, items, size: totalSize(items) };
}

/** One layout that each of the values has, if there is one. */
function commonLayout(column: unknown[], depth = 0): Layout | undefined {
  const [first] = column;
  if (depth > MAX_DEPTH) return undefined;
  if (column.every((value) => Object(value) !== value)) return primitiveLayout(column);
  if (arrayTypeOf(first)) return arrayLayout(column as Items[], depth);
  if (column.every(isPlainRecord)) return recordLayout(column, depth);
  return column.every((value) => value === first) ? { kind: 'fixed', value: first, size: 0 } : undefined;
}

/** Whether all values of a layout have their numbers in the same places, and so derivatives of one shape. */
function hasOneShape(layout: Layout): boolean {
  if (layout.kind === 'variant') return !layout.number;
  if (layout.kind === 'fixed') return typeof layout.value !== 'function';
  if (layout.kind === 'uniform') return hasOneShape(layout.item);
  return 'items' in layout ? layout.items.every(hasOneShape) : layout.kind !== 'padded';
}

/** The layout of a value, with each long array of unlike rows in it as a table where that is possible. */
export function withTables(layout: Layout, value: unknown, isDifferentiated = false): Layout {
  if (layout.kind !== 'tuple' && layout.kind !== 'record') return layout;
  const parts = layout.kind === 'tuple' ? Array.from(value as Items) : Object.values(value as object);
  const item = layout.kind === 'tuple' && parts.length >= MIN_ROWS ? commonLayout(parts) : undefined;
  const fits = item && parts.length * item.size <= MAX_PADDED && (!isDifferentiated || hasOneShape(item));
  if (fits) return uniform('Array', parts.length, item);
  const items = layout.items.map((part, i) => withTables(part, parts[i], isDifferentiated));
  return items.every((part, i) => part === layout.items[i]) ? layout : { ...layout, items, size: totalSize(items) };
}

interface Shape {
  type: ArrayType;
  length: number;
  item: Layout;
}

export interface CapturedTable {
  layout: Shape;
  buffer: Node;
  isCurrent(): boolean;
}

/** Bounds on the numbers of a table if all are whole, as those of a table of indices are. */
function wholeRange(values: Float64Array): [number, number] | undefined {
  let least = 0;
  let most = 0;
  for (const x of values) {
    if (!Object.is(x | 0, x)) return undefined;
    least = Math.min(least, x);
    most = Math.max(most, x);
  }
  return [least, most];
}

const constantBuffer = (values: Float64Array): Node => Object.assign(data(values), { range: wholeRange(values) });

function arrayOver(m: Machine, buffer: Node, { type, length, item }: Shape): BufferedArray {
  const store = Object.assign(new Store(-1, buffer, m.place), { nested: item.kind !== 'number' });
  store.elements.contents = NUMBERS;
  store.elements.nulls = false;
  return new BufferedArray(type, store, 0, { value: length, born: -1 }, item);
}

function capture(array: object): CapturedTable | undefined {
  const layout = withTables(layoutOf(array), array);
  if (layout.kind !== 'uniform') return undefined;
  const values = new Float64Array(layout.size);
  readerOf(layout)(array, values);
  const matches = comparerOf(layout);
  return { layout, buffer: constantBuffer(values), isCurrent: () => matches(array, values) };
}

/** A captured array as a constant buffer, if its elements have one layout. */
export function capturedBuffered(m: Machine, array: object): BufferedArray | undefined {
  return memo(m.capturedArrays, array, () => {
    const table = memo(m.capturedTables, array, () => capture(array));
    if (!table) return undefined;
    m.watch.expect(table.isCurrent);
    return arrayOver(m, table.buffer, table.layout);
  });
}

export function constantArray(m: Machine, type: ArrayType, numbers: number[]): BufferedArray {
  return arrayOver(m, constantBuffer(Float64Array.from(numbers)), { type, length: numbers.length, item: NUMBER });
}

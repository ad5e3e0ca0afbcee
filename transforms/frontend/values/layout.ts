// The shape of a plain JavaScript value, and its numbers laid out flat.

export const typedArrays = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
};
export type ArrayType = 'Array' | keyof typeof typedArrays;

export type Layout = { size: number } & (
  | { kind: 'number' }
  | { kind: 'fixed'; value: unknown }
  | { kind: 'uniform'; type: ArrayType; length: number; item: Layout }
  | { kind: 'tuple'; items: Layout[] }
  | { kind: 'record'; keys: string[]; items: Layout[] }
  /** The rest occur only in the rows of a table. This is one of some known values, or perhaps a number. */
  | { kind: 'variant'; values: unknown[]; number: boolean }
  /** Any text that is not empty. */
  | { kind: 'text' }
  /** An array's length, and then room for `most` items. */
  | { kind: 'padded'; type: ArrayType; most: number; item: Layout }
);

export const NUMBER: Layout = { kind: 'number', size: 1 };

export function arrayTypeOf(value: unknown): ArrayType | undefined {
  if (Array.isArray(value)) return 'Array';
  const name = ArrayBuffer.isView(value) ? Reflect.get(value, Symbol.toStringTag) : undefined;
  return name in typedArrays ? name : undefined;
}

export function isPlainRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Symbol.toStringTag in value) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Whether values of this layout differ in more than their numbers. Only generated readers take such a layout. */
export function isIrregular(layout: Layout): boolean {
  if ('items' in layout) return layout.items.some(isIrregular);
  return layout.kind === 'uniform' ? isIrregular(layout.item) : layout.kind !== 'number' && layout.kind !== 'fixed';
}

/** Whether a layout is that of an array or record with a fixed number of parts. */
export const hasParts = (layout: Layout): layout is Layout & { kind: 'uniform' | 'tuple' | 'record' } =>
  layout.kind === 'uniform' || 'items' in layout;

/** The layouts of the elements or fields of an array or record. */
export function partsOf(layout: Layout): Layout[] {
  if (layout.kind === 'uniform') return new Array<Layout>(layout.length).fill(layout.item);
  return 'items' in layout ? layout.items : [];
}

export const totalSize = (items: Layout[]): number => items.reduce((sum, item) => sum + item.size, 0);

/** Where each of several layouts starts, when they are laid out one after the other. */
export function offsetsOf(items: readonly Layout[]): number[] {
  const offsets: number[] = [];
  let at = 0;
  for (const { size } of items) {
    offsets.push(at);
    at += size;
  }
  return offsets;
}

export const uniform = (type: ArrayType, length: number, item: Layout): Layout => ({
  kind: 'uniform',
  type,
  length,
  item,
  size: length * item.size,
});

/**
 * `array[i]`. Where one such read meets arrays of numbers and of objects, V8 converts the former to the latter, and the
 * caller's own code then runs ten times more slowly on them.
 */
export const elementOf = (array: object, i: number): unknown => Reflect.get(array, i);

/** `isFixed` picks numbers that belong to the shape. A value that contains itself is opaque from there on. */
export function layoutOf(value: unknown, isFixed?: (x: number) => boolean, outer: unknown[] = []): Layout {
  if (typeof value === 'number' && !isFixed?.(value)) return NUMBER;
  const type = arrayTypeOf(value);
  if (outer.includes(value) || (!type && !isPlainRecord(value))) return { kind: 'fixed', value, size: 0 };
  const inner = (item: unknown): Layout => layoutOf(item, isFixed, [...outer, value]);
  if (!type) {
    const items = Object.values(value as object).map(inner);
    return { kind: 'record', keys: Object.keys(value as object), items, size: totalSize(items) };
  }
  const array = value as ArrayLike<unknown>;
  if (isFixed && array.length && Array.from(array).every((x) => typeof x === 'number' && isFixed(x)))
    return type === 'Array'
      ? { kind: 'tuple', items: Array.from(array, inner), size: 0 }
      : { kind: 'fixed', value, size: 0 };
  const head = elementOf(array, 0);
  const first = array.length
    ? layoutOf(head, typeof head === 'number' ? undefined : isFixed, [...outer, value])
    : NUMBER;
  const guess = uniform(type, array.length, first);
  if (flatten(guess, value, new Float64Array(guess.size))) return guess;
  const items = Array.from(array, inner);
  return { kind: 'tuple', items, size: totalSize(items) };
}

function copyNumbers(array: unknown[], flat: Float64Array, at: number): boolean {
  if (array.findIndex((x) => typeof x !== 'number') >= 0) return false;
  flat.set(array as number[], at);
  return true;
}

/** Writes a value's numbers to `flat`, and returns whether it has the layout. */
export function flatten(layout: Layout, value: unknown, flat: Float64Array, at = 0): boolean {
  if (layout.kind === 'fixed') return Object.is(value, layout.value);
  if (layout.kind === 'number') {
    if (typeof value === 'number') flat[at] = value;
    return typeof value === 'number';
  }
  const array = value as unknown[];
  if (layout.kind === 'uniform') {
    const { type, length, item } = layout;
    if (arrayTypeOf(value) !== type || array.length !== length) return false;
    if (type !== 'Array') flat.set(value as Float64Array, at);
    else if (item.kind === 'number') return copyNumbers(array, flat, at);
    else
      for (let i = 0; i < length; i++) if (!flatten(item, elementOf(array, i), flat, at + i * item.size)) return false;
    return true;
  }
  const items = partsOf(layout);
  const keys = layout.kind === 'record' ? layout.keys : undefined;
  const length = keys ? isPlainRecord(value) && Object.keys(value).length : Array.isArray(value) && value.length;
  if (length !== items.length) return false;
  for (let i = 0; i < length; i++) {
    const part = keys ? (value as Record<string, unknown>)[keys[i]] : elementOf(array, i);
    if (!flatten(items[i], part, flat, at)) return false;
    at += items[i].size;
  }
  return true;
}

/** A value in the shape of a derivative, with `leaf(k)` for the layout's k-th number. What is fixed is left out. */
export function unflatten(layout: Layout, leaf: (k: number) => unknown, at = 0): unknown {
  if (layout.kind === 'number') return leaf(at);
  if (layout.kind === 'uniform') {
    const items = Array.from({ length: layout.length }, (_, i) =>
      unflatten(layout.item, leaf, at + i * layout.item.size),
    );
    return layout.type !== 'Array' && typeof (items[0] ?? 0) === 'number'
      ? Float64Array.from(items as number[])
      : items;
  }
  if (!('items' in layout)) return undefined;
  const starts = offsetsOf(layout.items);
  const items = layout.items.map((item, i) => unflatten(item, leaf, at + starts[i]));
  if (layout.kind === 'tuple') return items;
  return Object.fromEntries(layout.keys.flatMap((key, i) => (items[i] === undefined ? [] : [[key, items[i]]])));
}

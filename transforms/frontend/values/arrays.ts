// Elements of arrays. Short ones are cells, so that tensor code becomes straight-line scalars.
import { Node } from '../../ir/node.js';
import { isIndex, newBuffered, readBuffered, truncateBuffered, writeBuffered } from './buffers.js';
import { MAX_UNLIKE } from './contents.js';
import { type ArrayType, arrayTypeOf } from './layout.js';
import { COMPACT, UNROLLED } from './limits.js';
import { type Machine, WRITES_CAPTURED } from './machine.js';
import { extreme, toNumber } from './operators.js';
import { bufferedLength, newRow } from './pools.js';
import { Refusal, Restart } from './signals.js';
import { capturedBuffered, constantArray } from './tables.js';
import {
  BufferedArray,
  Choice,
  describe,
  isBoolean,
  isNumber,
  List,
  NOTHING,
  type Place,
  type Scalar,
  Struct,
  type Value,
} from './value.js';

const MAX_SELECTED = 128;
const MAX_SPELLED_OUT = 50_000;
const MAX_UNROLLED_FOR_INDEX = 256;
/** The longest plain array that V8 itself can fill. */
const MAX_PLAIN_LENGTH = 2 ** 27;

export const typeOfArray = (value: Value): ArrayType | undefined =>
  value instanceof List || value instanceof BufferedArray ? value.type : arrayTypeOf(value);

const isNumeric = (m: Machine, value: Value): boolean =>
  isNumber(value) ||
  m
    .optionsOf(value)
    .every((option) => isNumber(option.value) || (option.value === undefined && value instanceof Choice));

function checkLength(m: Machine, length: number): void {
  if (length > MAX_SPELLED_OUT)
    throw new Refusal(
      m.place,
      `This spells out more than ${MAX_SPELLED_OUT} entries one by one. Loop over flat arrays.`,
      true,
    );
}

export const isPooled = (m: Machine, { pooled, array }: Place): boolean =>
  Boolean(pooled && array !== 'cells' && m.pools);

const isRow = (value: Value): value is List | BufferedArray => value instanceof List || value instanceof BufferedArray;

/** Whether a buffer could hold the value, as a number or by reference. */
function isStorable(m: Machine, value: Value): boolean {
  const onlyIfCompact = (one: Value): boolean =>
    one === null || isNumber(one) || isBoolean(one) || one instanceof Struct || Boolean(arrayTypeOf(one));
  const fits = (one: Value): boolean => one === undefined || isRow(one) || (m.limits.compact && onlyIfCompact(one));
  return isNumeric(m, value) || m.optionsOf(value).every((option) => fits(option.value));
}

export function listOf(
  m: Machine,
  values: readonly Value[],
  type: ArrayType = 'Array',
  place: Place = m.place,
): List | BufferedArray {
  if (place.array === 'memory' || isPooled(m, place)) {
    const { length } = values;
    const buffered = isPooled(m, place) ? newRow(m, type, length, false, place) : newBuffered(m, type, length, place);
    values.forEach((value, i) => writeElement(m, buffered, i, value));
    return buffered;
  }
  return new List(
    type,
    values.map((value) => m.cell(coerce(m, type, value))),
    m.cell(values.length),
    place,
  );
}

/** `new Array(length)` or a typed array. `holes` is false if the caller sets every element. */
export function newArray(m: Machine, type: ArrayType, length: Scalar, holes = true): List | BufferedArray {
  const { place } = m;
  m.require(isIndex(m, length, 2 ** 32), 'This is not a valid length for an array.');
  const { compact, cells } = m.limits;
  if (compact && type === 'Array' && typeof length === 'number' && length > MAX_PLAIN_LENGTH) checkLength(m, length);
  if (compact && length instanceof Node) unrollForSize(length);
  if (isPooled(m, place) && (compact || typeof length === 'number'))
    return newRow(m, type, length, holes && type === 'Array', place);
  if (place.array === 'cells' || (!place.array && typeof length === 'number' && length <= cells)) {
    const most = typeof length === 'number' ? length : (length.range?.[1] ?? Infinity);
    if (typeof length === 'number') checkLength(m, length);
    else if (most > UNROLLED.cells)
      m.refuse('An array whose length depends on the data can hold only numbers. Keep its entries in flat arrays.');
    const items = Array.from({ length: most }, () => m.cell(type === 'Array' ? undefined : 0));
    return new List(type, items, m.cell(length), place);
  }
  const buffered = newBuffered(m, type, length, place);
  buffered.store.holes = holes && type === 'Array';
  return buffered;
}

export function lengthOf(m: Machine, array: Value): Scalar {
  if (array instanceof List) return m.read(array.length) as Scalar;
  return m.each(array, (one) => {
    if (one instanceof List) return m.read(one.length);
    if (one instanceof BufferedArray) return bufferedLength(m, one);
    if (!arrayTypeOf(one)) m.fault(`An array is needed here, but this is ${describe(one)}.`);
    return m.watch.read(one as object, 'length') as number;
  }) as Scalar;
}

/** The elements of an array, for uses that need their number to be known. */
export function elementsOf(m: Machine, array: Value): Value[] {
  const length = lengthOf(m, array);
  if (typeof length !== 'number')
    m.refuse('The length of this array depends on the data, so it cannot be taken apart here. Use a loop or reduce.');
  checkLength(m, length);
  return Array.from({ length }, (_, i) => m.each(array, (one) => readElement(m, one, i)));
}

/** Starts over with the array in a buffer, unless that was ruled out. */
export function promote({ place }: List): void {
  if (place.array) return;
  place.array = 'memory';
  throw new Restart();
}

/** Starts over with the loop that counts `index` unrolled, if it can be. That is cheaper than picking among many. */
function unrollFor(index: Node, mostPasses: number, depth = 3): void {
  const place = index.op === 'index' ? (index.parent!.origin as Place) : undefined;
  if (place?.unrollable && place.loop !== 'unroll' && index.range![1] < mostPasses) {
    place.loop = 'unroll';
    throw new Restart();
  }
  if (depth && index.range) for (const arg of index.args) unrollFor(arg, mostPasses, depth - 1);
}

/** Unrolls a short loop that takes the length of an array from a captured list, such as the widths of some layers. */
function unrollForSize({ op, args }: Node, depth = 3): void {
  if (op === 'load' && args[0].op === 'data') unrollFor(args[1], MAX_UNLIKE);
  else if (depth) for (const arg of args) unrollForSize(arg, depth - 1);
}

/** Whether a short list holds things that a loop had better take one by one: anything but numbers or a matrix's rows. */
function isBetterUnrolled(m: Machine, { items }: List): boolean {
  const values = items.map(({ value }) => value);
  if (values.length > MAX_UNLIKE || values.every((value) => value === undefined || isNumeric(m, value))) return false;
  const lengths = new Set(values.map((value) => isRow(value) && value.length.value));
  return values.length <= m.limits.selected || lengths.size > 1 || lengths.has(false);
}

/** A list as a constant buffer, if its numbers are all known just now. The list itself then stays known. */
function snapshot(m: Machine, { type, items, length }: List): BufferedArray | undefined {
  const values = items.map(({ value }) => value);
  const isKnown = length.value === values.length && values.every((value) => typeof value === 'number');
  return m.limits.compact && isKnown ? constantArray(m, type, values) : undefined;
}

/** The positions that a run-time index may stand for. */
function candidates(m: Machine, index: Node, length: number): number[] {
  const first = Math.max(0, index.range?.[0] ?? 0);
  const last = Math.min(length - 1, index.range?.[1] ?? Infinity);
  if (last - first >= COMPACT.selected) m.spend(Infinity);
  if (last - first >= m.limits.selected) unrollFor(index, MAX_UNROLLED_FOR_INDEX);
  if (last - first >= MAX_SELECTED)
    m.refuse(
      `An index that depends on the data can pick among at most ${MAX_SELECTED} rows or records of unlike shape or made here. Use one flat array.`,
    );
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, k) => first + k);
}

export function readElement(m: Machine, array: Value, index: Scalar): Value {
  if (array instanceof BufferedArray) return readBuffered(m, array, index);
  if (typeof index === 'number') {
    if (!(array instanceof List)) return m.watch.read(array as object, index) as Value;
    return array.items[index] && m.read(array.items[index]);
  }
  const length = array instanceof List ? array.items.length : (lengthOf(m, array) as number);
  if (m.limits.compact && array instanceof List && isBetterUnrolled(m, array)) unrollFor(index, MAX_UNLIKE);
  if (length > m.limits.selected) {
    const buffered = array instanceof List ? snapshot(m, array) : capturedBuffered(m, array as object);
    if (buffered) return readBuffered(m, buffered, index);
    if (array instanceof List && array.items.every(({ value }) => isStorable(m, value))) promote(array);
  }
  let chosen: Value = NOTHING;
  for (const k of candidates(m, index, length))
    chosen = m.merge(m.b.make('eq', index, k), readElement(m, array, k), chosen);
  return chosen === NOTHING ? undefined : m.merge(m.b.node(isIndex(m, index, length)), chosen, undefined);
}

function coerce(m: Machine, type: ArrayType, value: Value): Value {
  if (type === 'Array') return value;
  const x = toNumber(m, value);
  if (type.startsWith('Float')) return type === 'Float64Array' ? x : m.op('fround', x);
  const unused = 32 - Number(/\d+/.exec(type));
  const shifted = m.op('shiftLeft', m.op('trunc', x), unused);
  return m.op(type.startsWith('Uint') ? 'shiftUnsigned' : 'shiftRight', shifted, unused);
}

function writeCell(m: Machine, list: List, index: number, value: Value): void {
  const { items, born } = list;
  checkLength(m, index);
  while (items.length <= index) items.push({ value: undefined, born });
  m.write(items[index], value);
}

export function writeElement(m: Machine, array: Value, index: Scalar, given: Value): void {
  if (!(array instanceof List || array instanceof BufferedArray)) m.refuse(WRITES_CAPTURED);
  const value = coerce(m, array.type, given);
  if (array.blank) array.blank = false;
  if (array instanceof BufferedArray) return writeBuffered(m, array, index, value);
  m.checkWritable(array);
  const length = m.read(array.length) as Scalar;
  const inside = isIndex(m, index, length);
  const grows = inside !== true && array.type === 'Array';
  const long = index instanceof Node ? array.items.length > m.limits.selected : index >= UNROLLED.cells;
  if (
    (long || (grows && (index instanceof Node || m.predatesControl(array)))) &&
    value !== undefined &&
    isStorable(m, value)
  )
    promote(array);

  m.require(grows ? isIndex(m, index, 2 ** 32) : inside, 'This index is out of range.');
  if (grows)
    m.write(array.length, index === length ? m.op('add', index, 1) : extreme(m, length, m.op('add', index, 1), true));
  if (typeof index === 'number') return writeCell(m, array, index, value);
  for (const k of candidates(m, index, grows ? Infinity : array.items.length))
    writeCell(m, array, k, m.merge(m.b.make('eq', index, k), value, readElement(m, array, k)));
}

/** `array.length = length` */
export function setLength(m: Machine, array: Value, length: Scalar): void {
  if (!(array instanceof List || array instanceof BufferedArray)) m.refuse(WRITES_CAPTURED);
  if (array.type !== 'Array') m.fault('A typed array cannot change its length.');
  m.require(isIndex(m, length, 2 ** 32), 'This is not a valid length for an array.');
  if (array instanceof BufferedArray) return truncateBuffered(m, array, length);
  m.checkWritable(array);
  array.items.forEach((cell, k) => {
    const kept = m.op('lt', k, length);
    if (kept !== true) m.write(cell, kept ? m.merge(kept, cell.value, undefined) : undefined);
  });
  m.write(array.length, length);
}

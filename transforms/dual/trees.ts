// Arguments and results: numbers, nested arrays, Float64Arrays and plain records of these.
import { capture } from './captured.js';
import { floats, isFloats } from './floats.js';
import { isScalar, primal, type Scalar } from './number.js';
import { describeValue } from './operators.js';

function isRecord(x: unknown): x is Record<string, unknown> {
  if (typeof x !== 'object' || x === null) return false;
  const prototype = Object.getPrototypeOf(x);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Whether `x` has a place in a derivative. Strings, booleans, functions and lists of these have none. */
export function isNumeric(x: unknown): boolean {
  if (isScalar(x) || isFloats(x)) return true;
  return Array.isArray(x) ? x.length === 0 || x.some(isNumeric) : isRecord(x);
}

const numericKeys = (record: Record<string, unknown>): string[] =>
  Object.keys(record).filter((key) => isNumeric(record[key]));

export function leaves(x: unknown, found: Scalar[] = []): Scalar[] {
  if (isScalar(x)) found.push(x);
  else if (Array.isArray(x) || isFloats(x)) for (let i = 0; i < x.length; i++) leaves(x[i], found);
  else if (isRecord(x)) for (const item of Object.values(x)) leaves(item, found);
  return found;
}

/** The path of each leaf, such as `[1][2]` or `.mu`. */
export function paths(x: unknown, path = ''): string[] {
  if (isScalar(x)) return [path];
  if (Array.isArray(x) || isFloats(x)) return Array.from<unknown>(x).flatMap((item, i) => paths(item, `${path}[${i}]`));
  return isRecord(x) ? Object.keys(x).flatMap((key) => paths(x[key], `${path}.${key}`)) : [];
}

const mapEntries = (record: Record<string, unknown>, keys: string[], map: (item: unknown) => unknown): unknown =>
  Object.fromEntries(keys.map((key) => [key, map(record[key])]));

const isTypedArray = (x: unknown): x is Int32Array => ArrayBuffer.isView(x) && !(x instanceof DataView);

/** A deep copy for differentiated code, with its numbers mapped. What cannot be copied counts as captured. */
export function copy(x: unknown, map: (leaf: Scalar) => Scalar = (leaf) => leaf): unknown {
  if (isScalar(x)) return map(x);
  if (isFloats(x)) return floats(x.length, (i) => map(x[i]));
  if (Array.isArray(x)) return x.map((item) => copy(item, map));
  if (isRecord(x)) return mapEntries(x, Object.keys(x), (item) => copy(item, map));
  if (isTypedArray(x)) return x.slice();
  return typeof x === 'function' ? x : capture(x);
}

/** A deep copy for plain code: real Float64Arrays, and no dual numbers. */
export function plainCopy(x: unknown, map: (leaf: Scalar) => number = primal): unknown {
  if (isScalar(x)) return map(x);
  if (isFloats(x)) {
    const array = new Float64Array(x.length);
    for (let i = 0; i < x.length; i++) array[i] = map(x[i]);
    return array;
  }
  if (Array.isArray(x)) return x.map((item) => plainCopy(item, map));
  if (isRecord(x)) return mapEntries(x, Object.keys(x), (item) => plainCopy(item, map));
  return isTypedArray(x) ? x.slice() : x;
}

/** The numeric part of `shape`, with its k-th number replaced by `entry(k)`, which may itself have a shape. */
export function shaped(shape: unknown, entry: (k: number) => unknown): unknown {
  let k = 0;
  const build = (x: unknown): unknown => {
    if (isScalar(x)) return entry(k++);
    if (Array.isArray(x) || isFloats(x)) {
      const items = Array.from<unknown, unknown>(x, build);
      return isFloats(x) && items.every(isScalar) ? floats(items.length, (i) => items[i]) : items;
    }
    return isRecord(x) ? mapEntries(x, numericKeys(x), build) : undefined;
  };
  return build(shape);
}

/** The numbers of `x` in the order of the leaves of `shape`. */
export function leavesLike(shape: unknown, x: unknown, mismatch: (detail: string) => never): Scalar[] {
  const found: Scalar[] = [];
  const walk = (like: unknown, item: unknown, path: string): void => {
    const differs = (): never =>
      mismatch(`${path ? `its entry ${path}` : 'it'} is ${describeValue(item)}, not ${describeValue(like)}`);
    if (isScalar(like)) found.push(isScalar(item) ? item : differs());
    else if (Array.isArray(like) || isFloats(like)) {
      if (!(Array.isArray(item) || isFloats(item)) || item.length !== like.length) return differs();
      for (let i = 0; i < like.length; i++) walk(like[i], item[i], `${path}[${i}]`);
    } else if (isRecord(like)) {
      if (!isRecord(item)) return differs();
      for (const key of numericKeys(like)) walk(like[key], item[key], `${path}.${key}`);
      for (const key of numericKeys(item)) if (!isNumeric(like[key])) mismatch(`it has an extra entry ${path}.${key}`);
    }
  };
  walk(shape, x, '');
  return found;
}

/** Whether an array in `x` has a hole or an undefined entry. */
export function hasGap(x: unknown): boolean {
  if (Array.isArray(x)) return x.includes(undefined) || x.some(hasGap);
  return isRecord(x) && Object.values(x).some(hasGap);
}

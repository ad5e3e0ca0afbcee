// What the built-in functions do with dual numbers. One that is not listed may be called on passive values only.
import type { Site } from '../frontend/location.js';
import { refuseIfCaptured } from './captured.js';
import { Floats, floats, isFloats, subarray } from './floats.js';
import { Dual, type Scalar, sub } from './number.js';
import { mathRules, operand, plain, refuseParsing, toNumber, traced, truthy } from './operators.js';
import { type Callable, decide, refuse, run } from './run.js';
import { breakTie } from './ties.js';
import { copy, leaves, plainCopy } from './trees.js';

export type Call = (self: unknown, fn: unknown, args: unknown[], site: Site) => unknown;
type Native = (self: unknown, args: unknown[], site: Site, call: Call) => unknown;
type Handler = (native: Callable, name: string) => Native;

export const natives = new Map<unknown, Native>();

function define(owner: object, names: string, handler: Handler): void {
  for (const name of names.split(' ')) {
    const native = Reflect.get(owner, name) as Callable | undefined;
    if (native) natives.set(native, handler(native, name));
  }
}

export function toFloats(items: ArrayLike<unknown>): Floats {
  return floats(items.length, (i) => operand(items[i], 'A Float64Array'));
}

for (const [name, [arity, rule]] of mathRules) {
  const label = `Math.${name}`;
  define(Math, name, () => (_, args, site) => {
    const xs: Scalar[] = [];
    for (let i = 0; i < (arity || args.length); i++) xs.push(operand(args[i], label));
    return traced(label, xs, site, () => rule(xs, site));
  });
}
define(Math, 'random', () => () => refuse('Math.random has no derivative. Draw the numbers outside and pass them in.'));

const TypedArray = Object.getPrototypeOf(Float64Array) as Float64ArrayConstructor;
const among = (names: string): Set<string> => new Set(names.split(' '));
const mutating = among('push pop shift unshift splice fill sort reverse copyWithin');
const copying = among('map filter slice toSorted toReversed with');
const testing = among('filter find findIndex findLast findLastIndex some every');
const mapping = among('map flatMap forEach reduce reduceRight');
const sorting = among('sort toSorted');
const searching = among('includes indexOf lastIndexOf');

function comparator(compare: unknown, site: Site, call: Call): (a: Scalar, b: Scalar) => number {
  return (a, b) => {
    const difference = compare ? call(undefined, compare, [a, b], site) : sub(a, b);
    const lead = Number(plain(difference)) || (difference instanceof Dual ? breakTie(difference, 0) : 0);
    // A tie that is not broken keeps the order, so it is the same choice as "not before".
    return decide(lead < 0 ? -1 : 1, 'sort', site);
  };
}

const arrayMethod: Handler = (native, name) => (self, args, site, call) => {
  if (mutating.has(name)) refuseIfCaptured(self);
  if (searching.has(name)) return native.apply(self instanceof Array ? self.map(plain) : self, args.map(plain));
  const [first, second] = args;
  const real = isFloats(self);
  if (name === 'slice' || name === 'at') args = args.map(plain);
  if (testing.has(name)) args[0] = (...items: unknown[]) => truthy(call(second, first, items, site), site);
  if (mapping.has(name)) args[0] = (...items: unknown[]) => call(second, first, items, site);
  if (sorting.has(name) && (first || real)) args[0] = comparator(first, site, call);
  const result = (real ? (Reflect.get(Array.prototype, name) as Callable) : native).apply(self, args);
  return real && copying.has(name) ? toFloats(result as unknown[]) : result;
};
const others = 'concat flat at join keys values entries toSpliced toString';
const arrayMethods = [...mutating, ...copying, ...testing, ...mapping, ...sorting, ...searching, others].join(' ');
define(Array.prototype, arrayMethods, arrayMethod);
define(TypedArray.prototype, arrayMethods, arrayMethod);

define(TypedArray.prototype, 'set', (native) => (self, args) => {
  refuseIfCaptured(self);
  if (!(self instanceof Floats)) return native.apply(self, args);
  // The source is copied first, as it may be a view of the target.
  const items = toFloats(args[0] as unknown[]);
  const offset = Number(plain(args[1] ?? 0));
  if (offset < 0 || offset + items.length > self.length) {
    refuse(`${items.length} entries from index ${offset} do not fit in a Float64Array of length ${self.length}.`);
  }
  for (let i = 0; i < items.length; i++) self[offset + i] = items[i];
  return undefined;
});
define(TypedArray.prototype, 'subarray', (native) => (self, args) => {
  const range = args.map(plain) as number[];
  return self instanceof Floats ? subarray(self, ...range) : native.apply(self, range);
});

for (const owner of [Array, TypedArray]) {
  define(owner, 'from of', (native, name) => (self, args, site, call) => {
    const [, map, receiver] = args;
    if (name === 'from' && map) args[1] = (...items: unknown[]) => call(receiver, map, items, site);
    if (self !== Float64Array) return native.apply(self, args);
    return toFloats(name === 'of' ? args : Reflect.apply(Array.from, Array, args));
  });
}
natives.set(Array, (_, args) => Array(...(args.length === 1 ? args.map(plain) : args)));
natives.set(Array.isArray, (_, [x]) => Array.isArray(x) && !(x instanceof Floats));
natives.set(ArrayBuffer.isView, (_, [x]) => ArrayBuffer.isView(x) || x instanceof Floats);
natives.set(structuredClone, (_, [x]) => copy(x));

const structural: Handler = (native) => (self, args) => native.apply(self, args);
const onValues: Handler = (native) => (self, args) => native.apply(plain(self), args.map(plain));
define(Object, 'keys values entries hasOwn getPrototypeOf', onValues);
define(Object, 'fromEntries freeze', structural);
define(Object.prototype, 'hasOwnProperty', onValues);
define(Object.getPrototypeOf([].values()), 'next', structural);
const writingToFirst: Handler = (native) => (self, args) => {
  refuseIfCaptured(args[0]);
  return native.apply(self, args);
};
define(Object, 'assign defineProperty defineProperties setPrototypeOf', writingToFirst);
define(Reflect, 'set defineProperty deleteProperty setPrototypeOf', writingToFirst);

for (const { prototype } of [Map, Set, WeakMap, WeakSet]) {
  define(prototype, 'get has set add delete clear keys values entries', (native, name) => (self, args) => {
    if (['set', 'add', 'delete', 'clear'].includes(name)) refuseIfCaptured(self);
    if (args[0] instanceof Dual) refuse('A differentiated value cannot be a key of a Map or Set. Use an array.');
    return native.apply(self, args);
  });
  define(prototype, 'forEach', (native) => (self, [visit], site, call) => {
    return native.call(self, (...items: unknown[]) => call(undefined, visit, items, site));
  });
}

natives.set(Number, (_, args, site) => (args.length ? toNumber(args[0], site) : 0));
natives.set(Boolean, (_, [x], site) => truthy(x, site));
natives.set(String, (_, [x]) => String(x));
natives.set(Number.prototype.valueOf, (self) => self);
const predicate: Handler = (native, name) => (_, args, site) =>
  decide(Number(native(...args.map(plain))), name, site) === 1;
define(Number, 'isFinite isNaN isInteger isSafeInteger', predicate);
define(globalThis, 'isFinite isNaN', predicate);
define(Object, 'is', predicate);

const printing: Handler = (native) => (self, args) => {
  run.printed ||= leaves([self, args]).some((x) => x instanceof Dual);
  return native.apply(plain(self), plainCopy(args) as unknown[]);
};
define(Number.prototype, 'toString toFixed toPrecision toExponential toLocaleString', printing);
define(JSON, 'stringify', printing);
const parsing: Handler = (native) => (self, args) => {
  const parsed = native.apply(self, args);
  refuseParsing();
  return parsed;
};
define(JSON, 'parse', parsing);
define(Number, 'parseFloat', parsing);

define(
  Function.prototype,
  'call',
  () =>
    (fn, [self, ...args], site, call) =>
      call(self, fn, args, site),
);
define(Function.prototype, 'apply', () => (fn, [self, args], site, call) => {
  return call(self, fn, Array.from((args ?? []) as unknown[]), site);
});

// JavaScript's own functions, on values that may be unknown.
import { mathNames } from '../../ir/primitives.js';
import { elementsOf, lengthOf, listOf, newArray, promote, typeOfArray } from '../values/arrays.js';
import { MAX_UNLIKE } from '../values/contents.js';
import type { ArrayType } from '../values/layout.js';
import { keysOf, setMember, structOf } from '../values/members.js';
import { concatenate, converted, equal, extreme, is, toNumber, truth } from '../values/operators.js';
import { partOf } from '../values/views.js';
import { copied, valueOf } from '../values/trees.js';
import {
  type Condition,
  isCaptured,
  isKnown,
  isNumber,
  List,
  Made,
  MESSAGE,
  type Scalar,
  BufferedArray,
  type Value,
} from '../values/value.js';
import { construct } from './classes.js';
import type { Context } from './context.js';
import { allocate, arrayLibrary, arrayMethods, position } from './prelude.js';
import { iterable } from './variables.js';

type Builtin = (t: Context, args: Value[], self: Value) => Value;

const typedPrototype: object = Object.getPrototypeOf(Float64Array.prototype);

const math =
  (name: (typeof mathNames)[number]): Builtin =>
  (t, args) => {
    const count = name === 'hypot' ? args.length : Math[name].length;
    return t.op(name, ...Array.from({ length: count }, (_, i) => toNumber(t, args[i])));
  };

const pick =
  (largest: boolean): Builtin =>
  (t, args) => {
    const numbers = args.map((arg) => toNumber(t, arg));
    if (numbers.every((x) => typeof x === 'number')) return (largest ? Math.max : Math.min)(...numbers);
    return numbers.reduce((best, x) => extreme(t, best, x, largest));
  };

const numberTest =
  (test: (t: Context, x: Scalar) => Condition): Builtin =>
  (t, [value]) =>
    t.each(value, (one) => isNumber(one) && test(t, one));
const isNotANumber = (t: Context, x: Scalar): Condition => t.op('not', t.op('eq', x, x));
const isFiniteNumber = (t: Context, x: Scalar): Condition => t.op('lt', t.op('abs', x), Infinity);

const typeFor = (like: Value): ArrayType =>
  typeOfArray(like) ?? (typeof like === 'function' ? (like.name as ArrayType) : 'Array');

const subarray: Builtin = (t, [start, end], self) =>
  t.each(self, (array) => {
    const length = lengthOf(t, array);
    const [first, last] = [t.call(position, [start, length, 0]), t.call(position, [end, length, length])] as Scalar[];
    const count = extreme(t, t.op('sub', last, first), 0, true);
    if (array instanceof BufferedArray) return partOf(t, array, first, count);
    if (!(array instanceof List)) {
      const copy = t.call(arrayMethods.slice, [first, last], array) as List | BufferedArray;
      (copy instanceof BufferedArray ? copy.store : copy).frozen =
        'This writes to a captured array. Make a local copy.';
      return copy;
    }
    // A view shares its elements with the whole, which only a buffer keeps track of.
    promote(array);
    return t.refuse('A view of this array cannot be made here. Use slice().');
  });

const entries = (t: Context, object: Value, entry: (key: string, value: Value) => Value): Value =>
  listOf(
    t,
    keysOf(t, object).map((key) => entry(key, t.get(object, key))),
  );

export const builtins = new Map<unknown, Builtin>([
  ...mathNames.map((name): [unknown, Builtin] => [Math[name], math(name)]),
  [Math.max, pick(true)],
  [Math.min, pick(false)],
  [Math.random, (t) => t.refuse('Math.random() differs at each call. Draw the numbers outside, and pass them in.')],
  [Number, (t, [x = 0]) => (isKnown(x) ? converted(t, [x], () => Number(x)) : toNumber(t, x))],
  [Boolean, (t, [x]) => truth(t, x)],
  [String, (t, args) => concatenate(t, args.slice(0, 1))],
  [Number.isNaN, numberTest(isNotANumber)],
  [Number.isFinite, numberTest(isFiniteNumber)],
  [Number.isInteger, numberTest((t, x) => t.op('and', isFiniteNumber(t, x), t.op('eq', t.op('floor', x), x)))],
  [
    Number.isSafeInteger,
    numberTest((t, x) => t.op('and', t.op('lt', t.op('abs', x), 2 ** 53), t.op('eq', t.op('floor', x), x))),
  ],
  [
    isNaN,
    (t, [x]) =>
      t.each(x, (one) =>
        isKnown(one) ? converted(t, [one], () => isNaN(one as number)) : isNotANumber(t, toNumber(t, one)),
      ),
  ],
  [
    isFinite,
    (t, [x]) =>
      t.each(x, (one) =>
        isKnown(one) ? converted(t, [one], () => isFinite(one as number)) : isFiniteNumber(t, toNumber(t, one)),
      ),
  ],
  [Array, (t, args) => construct(t, Array, args)],
  [Array.of, (t, args) => listOf(t, args)],
  [Float64Array.of, (t, args, self) => listOf(t, args, typeFor(self))],
  [Array.isArray, (t, [x]) => is(t, x, (one) => typeOfArray(one) === 'Array')],
  [ArrayBuffer.isView, (t, [x]) => is(t, x, (one) => (typeOfArray(one) ?? 'Array') !== 'Array')],
  ...[Array.from, Float64Array.from].map((from): [unknown, Builtin] => [
    from,
    (t, [source, map], self) => {
      const isIterable = typeof source === 'string' || (isCaptured(source) && Symbol.iterator in source);
      return t.call(arrayLibrary.from, [isIterable ? iterable(t, source) : source, map], self ?? Array);
    },
  ]),
  [allocate, (t, [like, length]) => newArray(t, typeFor(t.optionsOf(like)[0].value), toNumber(t, length), false)],
  [Reflect.get(typedPrototype, 'subarray'), subarray],
  [Object.keys, (t, [object]) => listOf(t, keysOf(t, object))],
  [Object.values, (t, [object]) => entries(t, object, (_, value) => value)],
  [Object.entries, (t, [object]) => entries(t, object, (key, value) => listOf(t, [key, value]))],
  [
    Object.hasOwn,
    (t, [object, key]) =>
      keysOf(t, object).reduce<Condition>((any, own) => t.op('or', any, equal(t, own, concatenate(t, [key]))), false),
  ],
  [Object.freeze, (_, [object]) => object],
  [
    Object.fromEntries,
    (t, [pairs]) => {
      const struct = structOf(t, []);
      for (const pair of elementsOf(t, iterable(t, pairs))) setMember(t, struct, t.get(pair, 0), t.get(pair, 1));
      return struct;
    },
  ],
  [
    Object.assign,
    (t, [target, ...sources]) => {
      for (const source of sources) for (const key of keysOf(t, source)) setMember(t, target, key, t.get(source, key));
      return target;
    },
  ],
  [
    structuredClone,
    (t, [value]) =>
      valueOf(
        t,
        copied(t, t.tree(value), (x) => x),
        t.place,
      ),
  ],
  [Function.prototype.bind, (t, args, self) => t.call(arrayLibrary.bind, args, self)],
  [Object.prototype.hasOwnProperty, (t, [key], self) => t.call(Object.hasOwn, [self, key])],
  [Function.prototype.call, (t, [receiver, ...args], self) => t.call(self, args, receiver)],
  [Function.prototype.apply, (t, [receiver, args], self) => t.call(self, args ? elementsOf(t, args) : [], receiver)],
  ...[Array.prototype.join, Reflect.get(typedPrototype, 'join')].map((join): [unknown, Builtin] => [
    join,
    (t, [separator = ','], self) => {
      const items = typeof lengthOf(t, self) === 'number' ? elementsOf(t, self) : [MESSAGE];
      return items.every(isKnown) ? converted(t, [...items, separator], () => items.join(String(separator))) : MESSAGE;
    },
  ]),
]);

for (const [name, method] of Object.entries(arrayMethods))
  for (const native of [Reflect.get(Array.prototype, name), Reflect.get(typedPrototype, name)])
    if (native) builtins.set(native, (t, args, self) => t.call(method, args, self));

for (const name of ['map', 'forEach', 'filter', 'flatMap', 'reduce', 'some', 'every'] as const)
  builtins.set(Array.prototype[name], (t, args, self) => {
    if (self instanceof Made && self.blank && typeof lengthOf(t, self) === 'number')
      t.refuse(`${name} skips every entry of a new Array(n). Use fill first, or Array.from({ length: n }, …).`);
    return t.call(arrayMethods[name], args, self);
  });

// Part of a short list of known whole numbers, such as the widths of layers, stays known even if loops stay loops.
builtins.set(Array.prototype.slice, (t, args, self) => {
  const length = Array.isArray(self) || self instanceof List ? lengthOf(t, self) : undefined;
  const isShort = typeof length === 'number' && length <= MAX_UNLIKE;
  const items = t.limits.compact && isShort && args.every(isKnown) ? elementsOf(t, self) : undefined;
  if (!items?.every(Number.isInteger)) return t.call(arrayMethods.slice, args, self);
  return listOf(t, items.slice(...(args as number[])));
});

builtins.set(Array.prototype.fill, (t, args, self) => {
  t.call(arrayMethods.fill, args, self);
  if (args.length === 1 && self instanceof BufferedArray && !self.store.gaps && !t.predatesControl(self))
    self.store.holes = false;
  return self;
});

const methodsOf = (owner: object): unknown[] =>
  Object.values(Object.getOwnPropertyDescriptors(owner)).map(({ value }) => value);
const textual = new Set([
  ...methodsOf(String.prototype),
  ...methodsOf(Number.prototype),
  parseFloat,
  parseInt,
  JSON.stringify,
]);
const lookups = new Set<unknown>([Map.prototype.get, Map.prototype.has, Set.prototype.has]);

/** Built-in functions that cannot take part in a derivative: they run now, or make a message. */
export function callNative(t: Context, native: (...args: Value[]) => Value, args: Value[], self: Value): Value {
  if (self === console) return undefined;
  const known = isKnown(self) && args.every(isKnown);
  if (native === (Error as unknown) || native.prototype instanceof Error) return MESSAGE;
  if (textual.has(native) && known) return converted(t, [self, ...args], () => native.apply(self, args));
  if (methodsOf(Number.prototype).includes(native) || native === (JSON.stringify as unknown))
    return native === Number.prototype.valueOf ? self : MESSAGE;
  if (!lookups.has(native) || !known)
    t.refuse(
      `${native.name || 'This function'} has no source to read, as it is built in. Wrap its work in plain code, or call it outside.`,
    );
  const value = native.apply(self, args);
  t.watch.expect(() => Object.is(native.apply(self, args), value));
  return value;
}

// Properties of records, arrays and captured objects.
import { Node } from '../../ir/node.js';
import { elementsOf, lengthOf, readElement, setLength, typeOfArray, writeElement } from './arrays.js';
import { demote } from './demotion.js';
import { typedArrays } from './layout.js';
import { type Machine, WRITES_CAPTURED } from './machine.js';
import { converted, isNullish, toNumber, UNKNOWN_TEXT } from './operators.js';
import {
  ABSENT,
  Choice,
  Closure,
  Derived,
  describe,
  isBoolean,
  isCaptured,
  isKnown,
  isNumber,
  List,
  MESSAGE,
  Struct,
  type Value,
} from './value.js';
import { FIXED_SHAPE } from './views.js';

export type CallGetter = (getter: Value, self: Value) => Value;

export function prototypeOf(value: Value): object | null {
  const type = typeOfArray(value);
  if (type) return (type === 'Array' ? Array : typedArrays[type]).prototype;
  if (value instanceof Struct) return value.prototype ?? Object.prototype;
  if (value instanceof Closure || value instanceof Derived) return Function.prototype;
  if (isNumber(value) || isBoolean(value)) return (isNumber(value) ? Number : Boolean).prototype;
  return value === MESSAGE ? String.prototype : Object.getPrototypeOf(value);
}

function nameOf(m: Machine, key: Value): string {
  if (key instanceof Node) m.refuse('A key that depends on the data can index only an array. Use an array here.');
  if (!isKnown(key) || typeof key === 'symbol') m.refuse(`A key must be text or a number, not ${describe(key)}.`);
  return converted(m, [key], () => String(key));
}

const asIndex = (key: Value): Value => (typeof key === 'string' && /^(0|[1-9]\d*)$/.test(key) ? Number(key) : key);

/** The property of this name that is nearest along the prototypes, for its getter and setter. */
export function accessorOf(start: object | null, name: string): PropertyDescriptor | undefined {
  for (let holder = start; holder; holder = Object.getPrototypeOf(holder)) {
    const property = Object.getOwnPropertyDescriptor(holder, name);
    if (property) return property;
  }
  return undefined;
}

function inherited(m: Machine, self: Value, name: string, callGetter: CallGetter): Value {
  const prototype = prototypeOf(self);
  const getter = prototype && accessorOf(prototype, name)?.get;
  if (!getter) return prototype ? (m.watch.read(prototype, name) as Value) : undefined;
  m.watch.expect(() => accessorOf(prototype, name)?.get === getter);
  return callGetter(getter, self);
}

export function getMember(m: Machine, object: Value, key: Value, callGetter: CallGetter): Value {
  if (object instanceof Choice) return m.each(object, (one) => getMember(m, one, key, callGetter));
  if (key instanceof Choice) return m.each(key, (one) => getMember(m, object, one, callGetter));
  if (typeOfArray(object)) {
    const index = asIndex(key);
    if (isNumber(index)) return readElement(m, object, index);
    if (key === 'length') return lengthOf(m, object);
  }
  if (
    isNullish(object) ||
    (isNumber(object) &&
      (isNumber(key) ||
        key === 'length' ||
        ((key as string) in Array.prototype && !((key as string) in Number.prototype))))
  )
    m.fault(
      `This reads ${key instanceof Node ? 'an element' : `"${String(key)}"`} of ${describe(object)}. Check the shapes of the arguments.`,
    );
  const name = nameOf(m, key);
  if (isCaptured(object)) return m.watch.read(object, name) as Value;
  if (typeof object === 'string') return Reflect.get(Object(object), name);
  if (object === MESSAGE && typeof Reflect.get(String.prototype, name) !== 'function') m.refuse(UNKNOWN_TEXT);
  if (!(object instanceof Struct)) return inherited(m, object, name, callGetter);
  if (object.getters.has(name)) return callGetter(object.getters.get(name), object);
  const cell = object.fields.get(name);
  return m.each(cell ? cell.value : ABSENT, (one) => (one === ABSENT ? inherited(m, object, name, callGetter) : one));
}

function setOneMember(m: Machine, object: Value, key: Value, value: Value): void {
  const index = asIndex(key);
  if (typeOfArray(object) && isNumber(index)) return writeElement(m, object, index, value);
  if (typeOfArray(object) && key === 'length') return setLength(m, object, toNumber(m, value));
  if (isCaptured(object)) m.refuse(WRITES_CAPTURED);
  if (!(object instanceof Struct)) m.fault(`This sets a property of ${describe(object)}.`);
  const name = nameOf(m, key);
  m.checkWritable(object);
  if (object.getters.has(name) || accessorOf(prototypeOf(object), name)?.set)
    m.refuse('Setters are not supported. Use a method or a plain field.');
  if (!object.fields.has(name)) {
    if (object.address) {
      m.checkWritable(object.address.store);
      demote(m, object.address.store, FIXED_SHAPE);
    }
    object.fields.set(name, { value: ABSENT, born: object.born });
  }
  m.write(object.fields.get(name)!, value);
}

export function setMember(m: Machine, target: Value, keys: Value, value: Value): void {
  if (target instanceof List && typeof keys === 'number') return writeElement(m, target, keys, value);
  m.each(target, (object) =>
    m.each(keys, (key) => {
      setOneMember(m, object, key, value);
      return undefined;
    }),
  );
}

/** `Object.keys(object)` */
export function keysOf(m: Machine, object: Value): string[] {
  const resolved = m.resolve(object);
  if (resolved instanceof Choice) {
    const [first, ...rest] = resolved.options.map(({ value }) => keysOf(m, value));
    if (rest.every((keys) => keys.join() === first.join())) return first;
  } else if (typeOfArray(resolved)) return elementsOf(m, resolved).map((_, i) => String(i));
  else if (isCaptured(resolved)) return m.watch.keys(resolved);
  else if (!(resolved instanceof Struct)) return [];
  else {
    const present = [...resolved.fields].filter(([, cell]) => m.read(cell) !== ABSENT);
    const certain = present.every(([, cell]) => m.optionsOf(m.read(cell)).every(({ value }) => value !== ABSENT));
    // A real object puts the keys in JavaScript's order: integers first.
    if (certain) return Object.keys(Object.fromEntries([...present, ...resolved.getters]));
  }
  return m.refuse('Which keys this record has depends on the data. Give it the same keys on every path.');
}

export function structOf(m: Machine, entries: Iterable<readonly [string, Value]>): Struct {
  const struct = new Struct(m.clock);
  for (const [key, value] of entries) struct.fields.set(key, m.cell(value));
  return struct;
}

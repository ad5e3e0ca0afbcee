// Instances of classes as differentiated arguments. The function works on a copy with the same prototype, and the
// derivative is a plain record of the numeric fields.
import type { AnyNode } from 'acorn';
import { memo } from '../memo.js';
import { boundParts, isClass, receiverOf, textOf } from './receivers.js';
import { inspectedScopes } from './scopes.js';
import { classOf, sourceOf } from './source.js';
import { remembered, visit } from './syntax.js';
import { elementOf, isPlainRecord } from './values/layout.js';

const holds = (tree: AnyNode, type: AnyNode['type']): boolean => {
  let found = false;
  visit(tree, (node) => {
    if (node.type === type) found = true;
  });
  return found;
};

export const hasPrivateMembers = remembered((type: object): boolean => {
  if (!isClass(type)) return false;
  const own = textOf(type).includes('#') && holds(classOf(type)!, 'PrivateIdentifier');
  return own || hasPrivateMembers(Object.getPrototypeOf(type));
});

/** Whether a value was made by a class or constructor of the user's, unlike a plain record, a `Map` or a `Date`. */
export function isInstance(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return false;
  return Object.prototype.toString.call(value) === '[object Object]';
}

const reached = new WeakMap<object, unknown[]>();

/** The values that a function reaches by `this`, by binding, or by the names in its text. */
function reachedBy(fn: object): unknown[] {
  return memo(reached, fn, () => {
    const bound = boundParts(fn);
    if (bound) return [bound.self, ...bound.args];
    const tree = sourceOf(fn)?.node as AnyNode | undefined;
    if (!tree) return [];
    const lookup = inspectedScopes(fn);
    const values: unknown[] = [];
    visit(tree, (node, parent) => {
      const isKey = parent?.type === 'MemberExpression' && !parent.computed && parent.property === node;
      if (node.type === 'Identifier' && !isKey) values.push(lookup(node.name)?.value);
    });
    if (holds(tree, 'ThisExpression')) values.push(receiverOf(fn)?.value);
    return values;
  });
}

function leadsTo(target: object, from: object, seen = new Set<unknown>()): boolean {
  return Object.values(from).some((item: unknown) => {
    if (item === target) return true;
    if (typeof item !== 'object' || item === null || ArrayBuffer.isView(item) || seen.has(item)) return false;
    seen.add(item);
    return leadsTo(target, item, seen);
  });
}

/** Why a copy of an instance would not behave as the instance does, if so. */
export function obstacleToCopying(instance: Record<string, unknown>): string | undefined {
  if (typeof instance.constructor === 'function' && hasPrivateMembers(instance.constructor))
    return 'Its class has #private members, which cannot be copied. Make them public.';
  if (leadsTo(instance, instance)) return 'It contains itself. Pass the fields that vary in a record.';
  const tied = Object.keys(instance).find((key) => {
    const field = instance[key];
    return typeof field === 'function' && reachedBy(field).includes(instance);
  });
  return tied && `Its function "${tied}" is tied to the original, and would not see the copy. Make it a method.`;
}

export const isCopyable = (value: unknown): value is Record<string, unknown> =>
  isInstance(value) && !obstacleToCopying(value);

/** The key under which a record keeps the class of the instance that it stands for. */
export const CLASS_KEY = '[[class]]';

/** A function, since those are left out of derivatives and compared by identity. */
export type ClassTag = { prototype: object };
const tagOf = remembered((prototype: object): ClassTag => Object.assign(() => {}, { prototype }));

/** An array or record with its items mapped. It is the same object if none has changed. */
function mapItems(value: object, map: (item: unknown) => unknown): object {
  if (Array.isArray(value)) {
    const items = value.map(map);
    return items.some((item, i) => !Object.is(item, elementOf(value, i))) ? items : value;
  }
  const entries = Object.entries(value).map(([key, item]) => [key, map(item)] as const);
  const changed = entries.some(([key, item]) => !Object.is(item, Reflect.get(value, key)));
  return changed ? Object.fromEntries(entries) : value;
}

const isContainer = (value: unknown): value is object => Array.isArray(value) || isPlainRecord(value);

/** A value with each instance that can be copied replaced by a record of its fields and its class. */
export function asRecords(value: unknown, accepts: (instance: object) => boolean = () => true): unknown {
  const outer: unknown[] = [];
  const convert = (one: unknown): unknown => {
    if (typeof one !== 'object' || one === null || outer.includes(one)) return one;
    const converts = isInstance(one) && accepts(one) && isCopyable(one);
    const fields = converts ? { ...one, [CLASS_KEY]: tagOf(Object.getPrototypeOf(one)) } : one;
    if (!isContainer(fields)) return one;
    outer.push(one);
    const converted = mapItems(fields, convert);
    outer.pop();
    return converted;
  };
  return convert(value);
}

/** The reverse of `asRecords`. */
export function asInstances(value: unknown, adapt = (prototype: object): object => prototype): unknown {
  if (!isContainer(value)) return value;
  const converted = mapItems(value, (item) => asInstances(item, adapt));
  if (!(CLASS_KEY in converted)) return converted;
  const { [CLASS_KEY]: tag, ...fields } = converted;
  return Object.create(adapt((tag as ClassTag).prototype), Object.getOwnPropertyDescriptors(fields));
}

/** A sentence to add to the refusal of an argument, if it is an instance that cannot be copied. */
export const whyNotCopied = (value: unknown): string => (isInstance(value) ? ` ${obstacleToCopying(value)}` : '');

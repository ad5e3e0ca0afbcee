// What `this` and `super` mean in a function that was made outside the differentiated code.
import { memo } from '../memo.js';
import { definitionOf, evaluateOnEntry, internalValues } from './inspector.js';
import { sourceOf } from './source.js';

/** What `target.bind(self, ...args)` was made from. */
export interface Bound {
  target: object;
  self: unknown;
  args: unknown[];
}

const bindings = new WeakMap<object, Bound | undefined>();
const receivers = new WeakMap<object, { value: unknown } | undefined>();

export const textOf = (fn: object): string => Function.prototype.toString.call(fn);

export const isClass = (fn: unknown): fn is { prototype: object } =>
  typeof fn === 'function' && /^class\b/.test(textOf(fn)) && Object.hasOwn(fn, 'prototype');

/** Undefined unless `fn` is a bound function. */
export function boundParts(fn: object): Bound | undefined {
  return memo(bindings, fn, () => {
    if (textOf(fn) !== 'function () { [native code] }') return undefined;
    const [target, self, args] = internalValues(fn, ['[[TargetFunction]]', '[[BoundThis]]', '[[BoundArgs]]']);
    return target ? { target, self, args: Array.from(args as unknown[]) } : undefined;
  });
}

/** An argument that any pattern can take apart, and that leaves every default value unevaluated. */
const inert: unknown = new Proxy(() => {}, {
  get(_, key) {
    if (key === Symbol.iterator) return () => new Array(256).fill(inert).values();
    return key === Symbol.toPrimitive ? () => 0 : inert;
  },
});

/** The `this` of an arrow function. V8 lists it in no scope, and shows it only to a debugger inside a call. */
export function receiverOf(arrow: object): { value: unknown } | undefined {
  return memo(receivers, arrow, () => {
    const node = sourceOf(arrow)?.node;
    if (node?.type !== 'ArrowFunctionExpression') return undefined;
    return evaluateOnEntry(arrow, new Array(node.params.length).fill(inert), 'this');
  });
}

function defines(holder: object, fn: object): boolean {
  const properties: PropertyDescriptor[] = Object.values(Object.getOwnPropertyDescriptors(holder));
  return properties.some(({ value, get, set }) => value === fn || get === fn || set === fn);
}

/** Whether a function was written inside a class. */
function isWrittenIn(fn: object, type: object): boolean {
  if (!textOf(type).includes(textOf(fn))) return false;
  const [inner, outer] = [fn, type].map(definitionOf);
  if (!inner || inner.script !== outer?.script) return false;
  const start = outer.script.text.lastIndexOf(textOf(type), outer.offset);
  return start <= inner.offset && inner.offset < start + textOf(type).length;
}

/**
 * The home object of `fn`, whose prototype is what `super` means in it. V8 does not show it, so this looks along the
 * prototypes of the receiver for the one class whose text holds the function.
 */
export function homeOf(fn: object, receiver: object | null): object | undefined {
  if (isClass(fn)) return fn.prototype;
  const isArrow = sourceOf(fn)?.node.type === 'ArrowFunctionExpression';
  const homes: object[] = [];
  for (let holder = receiver; holder; holder = Object.getPrototypeOf(holder)) {
    const type: unknown = isClass(holder) ? holder : Object.getOwnPropertyDescriptor(holder, 'constructor')?.value;
    if (!isClass(type)) continue;
    if (isArrow ? isWrittenIn(fn, type) : defines(holder, fn) && textOf(type).includes(textOf(fn))) homes.push(holder);
  }
  return homes.length === 1 ? homes[0] : undefined;
}

export const NO_RECEIVER = 'The `this` of this arrow function cannot be read. Copy the fields it needs into constants.';
export const NO_HOME =
  '`super` works in the methods of a class, called on its instances. Call the other method by name.';

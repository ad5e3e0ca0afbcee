// `new` and `super`: arrays, errors, and instances of captured classes.
import { homeOf, isClass, NO_HOME } from '../receivers.js';
import { classOf, sourceOf } from '../source.js';
import { listOf, newArray } from '../values/arrays.js';
import { type ArrayType, typedArrays } from '../values/layout.js';
import { accessorOf, setMember } from '../values/members.js';
import {
  Closure,
  describe,
  isCaptured,
  isKnown,
  isNumber,
  Made,
  MESSAGE,
  Scope,
  Struct,
  type Value,
} from '../values/value.js';
import type { Context } from './context.js';
import { keyOf, readVariable } from './variables.js';

/** What `super(…)` calls in a constructor. It is kept in the constructor's scope, under the name `super`. */
export type SuperCall = (args: Value[]) => void;

/** Runs the field initialisers and the constructors of a class and of those that it extends. */
function initialise(t: Context, type: object, self: Struct, args: Value[]): Value {
  const tree = classOf(type)!;
  const scope = new Scope(undefined, t.watch.lookup(type));
  scope.cells.set('this', t.cell(self));
  const source = { ...t.frame.source, fn: type, text: Function.prototype.toString.call(type), prefix: 0 };
  const setFields = (): void => {
    const { frame, place } = t;
    t.frame = { ...frame, source, place };
    try {
      for (const field of tree.body.body)
        if (field.type === 'PropertyDefinition' && !field.static)
          setMember(t, self, keyOf(t, field, scope), field.value ? t.evaluate(field.value, scope) : undefined);
    } finally {
      t.frame = frame;
      t.b.origin = place;
    }
  };
  const callSuper: SuperCall = (given) => {
    const parent = t.watch.computed(() => Object.getPrototypeOf(type));
    if (runConstructor(t, parent, self, given) !== self)
      t.refuse('The constructor of the base class returns another object. Set the fields of `this` instead.');
    setFields();
  };
  scope.cells.set('super', t.cell(callSuper));

  const own = tree.body.body.find((member) => member.type === 'MethodDefinition' && member.kind === 'constructor');
  if (!tree.superClass) setFields();
  if (own?.type === 'MethodDefinition') return t.call(new Closure(-1, own.value, source, scope), args, self);
  if (tree.superClass) callSuper(args);
  return undefined;
}

/** The new object: `self`, unless the constructor returns another. */
function runConstructor(t: Context, type: { name: string }, self: Struct, args: Value[]): Value {
  if (!isClass(type) && !sourceOf(type))
    t.refuse(`new ${type.name} is not supported. Use arrays and plain records, or make it outside the function.`);
  const result = isClass(type) ? initialise(t, type, self, args) : t.call(type, args, self);
  return t.each(result, (one) => (one instanceof Made || isCaptured(one) ? one : self));
}

export function construct(t: Context, target: Value, args: Value[]): Value {
  if (typeof target !== 'function')
    return t.refuse(`\`new\` is not supported on ${describe(target)} made here. Use a plain record.`);
  if (target === Array)
    return args.length === 1 && isNumber(args[0])
      ? Object.assign(newArray(t, 'Array', args[0]), { blank: args[0] !== 0 })
      : listOf(t, args);
  if (Reflect.get(typedArrays, target.name) === target) {
    const [first = 0] = args;
    return isNumber(first) ? newArray(t, target.name as ArrayType, first) : t.call(Float64Array.from, [first], target);
  }
  if (target === Error || target.prototype instanceof Error) return MESSAGE;
  const self = Object.assign(new Struct(t.clock), { prototype: t.watch.read(target, 'prototype') as object });
  return runConstructor(t, target, self, args);
}

/** `super[key]` */
export function superMember(t: Context, key: Value, scope: Scope): Value {
  if (!isKnown(key)) t.refuse('The key after `super` must be known at compile time.');
  const name = String(key);
  return t.each(readVariable(t, scope, 'this'), (self) => {
    const start = self instanceof Struct ? self.prototype : self;
    const home = (isCaptured(start) && homeOf(t.frame.source.fn, start)) || t.refuse(NO_HOME);
    const parent = t.watch.computed(() => Object.getPrototypeOf(home));
    const getter = t.watch.computed(() => accessorOf(parent, name)?.get);
    return getter ? t.call(getter, [], self) : (t.watch.read(parent, name) as Value);
  });
}

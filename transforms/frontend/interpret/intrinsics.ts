// Calls of the functions whose meaning the compiler knows: `grad` and its kin, `constant`, and the like.
import type { DerivativeKind, Intrinsic } from '../../intrinsics.js';
import type { Op } from '../../ir/node.js';
import { type DerivativeOptions, faultInOptions } from '../../options.js';
import type { Wrt } from '../../wrt.js';
import type { Lookup } from '../scopes.js';
import { sourceOf } from '../source.js';
import { elementsOf, typeOfArray } from '../values/arrays.js';
import { keysOf } from '../values/members.js';
import { copied, valueOf } from '../values/trees.js';
import { Closure, Derived, isCaptured, isKnown, Scope, Struct, type Scalar, type Value } from '../values/value.js';
import type { Context } from './context.js';

/** A captured function, whose free names `lookup` resolves. One without a source stays as it is. */
export function withLookup(fn: object, lookup: Lookup): Value {
  const source = sourceOf(fn);
  if (!source) return fn;
  const scope = new Scope(undefined, lookup);
  if (source.node.id) scope.cells.set(source.node.id.name, { value: fn, born: -1 });
  return new Closure(-1, source.node, source, scope);
}

/** The options of a derivative as plain JavaScript. The values in a `scope` may be unknown, and stay as they are. */
function plainValue(t: Context, given: Value): unknown {
  const value = t.resolve(given);
  if (typeOfArray(value)) return elementsOf(t, value).map((item) => plainValue(t, item));
  if (value instanceof Struct || (isCaptured(value) && typeof value === 'object')) {
    const entry = (key: string): unknown => (key === 'scope' ? t.get(value, key) : plainValue(t, t.get(value, key)));
    return Object.fromEntries(keysOf(t, value).map((key) => [key, entry(key)]));
  }
  if (!isKnown(value)) t.refuse('The options of a derivative must be a record, and wrt known at compile time.');
  return value;
}

function derivativeOf(t: Context, kind: DerivativeKind, f: Value, given: Value): Derived {
  const options = plainValue(t, given);
  const fault = faultInOptions(kind, options);
  if (fault) t.refuse(fault);
  const { wrt = 0, scope } = (options ?? {}) as DerivativeOptions<Wrt>;
  if (!scope) return new Derived(t.clock, kind, f, wrt);
  if (!isCaptured(f)) t.refuse('A closure made in differentiated code takes no scope. Leave the option out.');
  const lookup: Lookup = (name) => {
    if (keysOf(t, scope).includes(name)) return { value: t.get(scope, name) };
    return name in globalThis ? { value: t.watch.read(globalThis, name) } : undefined;
  };
  return new Derived(t.clock, kind, withLookup(f, lookup), wrt);
}

/** A copy of a value, with an operation applied to each of its numbers if one is given. */
function mapped(t: Context, value: Value, op?: Op): Value {
  const tree = copied(t, t.tree(value), (x) => (op ? t.b.make(op, x) : x));
  return valueOf(t, tree, t.place);
}

export function callIntrinsic(t: Context, name: Intrinsic, args: Value[]): Value {
  const [first, second] = args;
  const { order, ruled, thawedOrder, breaksTies } = t;
  switch (name) {
    case 'derivativeOrder':
      return order;
    case 'constant':
      return mapped(t, first, order === thawedOrder ? undefined : 'freeze');
    case 'detached':
      return mapped(t, first, 'stop');
    case 'perturbation':
      return mapped(t, first, 'delta');
    case 'thawed':
      t.thawedOrder = order;
      try {
        return t.call(first, []);
      } finally {
        t.thawedOrder = thawedOrder;
      }
    case 'withoutTies':
      t.breaksTies = false;
      try {
        return t.call(first, []);
      } finally {
        t.breaksTies = breaksTies;
      }
    case 'lean':
      return t.op('lean', first as Scalar);
    case 'atOrder':
      t.order = typeof first === 'number' ? first : t.refuse('The order must be known at compile time.');
      try {
        return t.call(second, []);
      } finally {
        t.order = order;
      }
    case 'blackBox':
      t.ruled = first;
      try {
        return t.call(first, args.slice(1));
      } finally {
        t.ruled = ruled;
      }
    default:
      return derivativeOf(t, name, first, second);
  }
}

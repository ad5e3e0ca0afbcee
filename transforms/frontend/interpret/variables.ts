// Variables, and patterns that bind or assign them.
import type { AnyNode, AssignmentProperty, MemberExpression, Property, PropertyDefinition } from 'acorn';
import { nameValue, Node } from '../../ir/node.js';
import { isLibrary } from '../location.js';
import { NO_RECEIVER } from '../receivers.js';
import { elementsOf, listOf, typeOfArray } from '../values/arrays.js';
import { WRITES_CAPTURED } from '../values/machine.js';
import { keysOf, setMember, structOf } from '../values/members.js';
import { is, isNullish } from '../values/operators.js';
import {
  type Cell,
  describe,
  isCaptured,
  List,
  type Scope,
  BufferedArray,
  Struct,
  type Value,
} from '../values/value.js';
import type { Context } from './context.js';

/** What a `let` or `const` holds before its declaration has run. */
export const UNDECLARED = Symbol('undeclared');

function find(t: Context, start: Scope, name: string): Cell | { captured: Value } {
  let scope = start;
  for (; ; scope = scope.outer) {
    const cell = scope.cells.get(name);
    if (cell) return cell;
    if (!scope.outer) break;
  }
  if (name === 'undefined') return { captured: undefined };
  if (name === 'arguments') t.refuse('An arrow function from outside cannot use `arguments`. Use a rest parameter.');
  const found = scope.captured!(name);
  if (!found && name === 'this') t.refuse(NO_RECEIVER);
  return found ? { captured: found.value as Value } : t.fault(`"${name}" is not defined.`);
}

export function readVariable(t: Context, scope: Scope, name: string): Value {
  const found = find(t, scope, name);
  if ('captured' in found) return found.captured;
  return found.value === UNDECLARED ? t.fault(`"${name}" is used before its declaration.`) : t.read(found);
}

function writeVariable(t: Context, scope: Scope, name: string, value: Value): void {
  const found = find(t, scope, name);
  if ('captured' in found || found.born < t.floor) t.refuse(WRITES_CAPTURED.replace('state', `"${name}", which is`));
  t.write(found, value);
}

export function keyOf(
  t: Context,
  node: Property | AssignmentProperty | PropertyDefinition | MemberExpression,
  scope: Scope,
): Value {
  const key = node.type === 'MemberExpression' ? node.property : node.key;
  if (key.type === 'PrivateIdentifier')
    t.refuse('Private # members cannot be read from outside their class. Use a plain field.');
  return key.type === 'Identifier' && !node.computed ? key.name : t.evaluate(key, scope);
}

/** Something that can be assigned to, with its parts evaluated once. */
export function reference(t: Context, node: AnyNode, scope: Scope): { get(): Value; set(value: Value): void } {
  if (node.type !== 'MemberExpression')
    return { get: () => t.evaluate(node, scope), set: (value) => bind(t, node, value, scope) };
  const object = t.evaluate(node.object, scope);
  const key = keyOf(t, node, scope);
  return {
    get: () => {
      t.at(node);
      return t.get(object, key);
    },
    set: (value) => {
      t.at(node);
      setMember(t, object, key, value);
    },
  };
}

/** An array as it is; a captured Map, Set or string as an array of what it yields. */
export function iterable(t: Context, value: Value): Value {
  return t.each(value, (one) => {
    if (typeOfArray(one)) return one;
    if (typeof one === 'string') return [...one];
    if (!isCaptured(one) || !(one instanceof Map || one instanceof Set))
      t.fault(`An array is needed here, but this is ${describe(one)}.`);
    const contents = (): unknown[] => [...one.keys(), ...one.values()];
    const before = contents();
    t.watch.expect(() => before.length === 2 * one.size && contents().every((item, i) => Object.is(item, before[i])));
    return [...one];
  });
}

/** Names the numbers of a value that have no name yet: `C01` for `C[0][1]`, `state_damage` for a field. */
function name(t: Context, given: Value, own: string, depth = 3): void {
  for (const { value } of t.optionsOf(given)) {
    if (value instanceof Node) nameValue(value, own);
    if (value instanceof BufferedArray && !value.store.pool) value.store.buffer.name ??= own;
    if (!depth) continue;
    const gap = value instanceof List && value.items.length > 10 ? '_' : '';
    if (value instanceof List) value.items.forEach((cell, i) => name(t, cell.value, `${own}${gap}${i}`, depth - 1));
    if (value instanceof Struct)
      for (const [key, cell] of value.fields) name(t, cell.value, `${own}_${key}`, depth - 1);
  }
}

export function bind(t: Context, pattern: AnyNode, value: Value, scope: Scope): void {
  switch (pattern.type) {
    case 'Identifier':
      if (t.naming && !isLibrary(t.frame.source)) name(t, value, pattern.name);
      return writeVariable(t, scope, pattern.name, value);
    case 'MemberExpression':
      return reference(t, pattern, scope).set(value);
    case 'AssignmentPattern': {
      const missing = is(t, value, (one) => one === undefined);
      return bind(
        t,
        pattern.left,
        t.branch(
          missing,
          () => t.evaluate(pattern.right, scope),
          () => t.resolve(value),
        ),
        scope,
      );
    }
    case 'ArrayPattern': {
      const array = iterable(t, value);
      return pattern.elements.forEach((element, i) => {
        if (!element) return;
        if (element.type !== 'RestElement') return bind(t, element, t.get(array, i), scope);
        t.at(element);
        const slice = (one: Value): Value =>
          typeOfArray(one) === 'Array'
            ? t.call(Array.prototype.slice, [i], one)
            : listOf(t, elementsOf(t, one).slice(i));
        bind(t, element.argument, t.each(array, slice), scope);
      });
    }
    case 'ObjectPattern': {
      t.each(value, (one) => {
        if (isNullish(one)) t.fault(`This takes apart ${describe(one)}. Is an argument missing?`);
        return false;
      });
      const used: Value[] = [];
      for (const property of pattern.properties) {
        if (property.type === 'Property') {
          const key = keyOf(t, property, scope);
          used.push(key);
          bind(t, property.value, t.get(value, key), scope);
        } else {
          const rest = keysOf(t, value).filter((key) => !used.map(String).includes(key));
          const entries = rest.map((key) => [key, t.get(value, key)] as const);
          bind(t, property.argument, structOf(t, entries), scope);
        }
      }
      return;
    }
    default:
      t.refuse(`This kind of assignment (${pattern.type}) is not supported.`);
  }
}

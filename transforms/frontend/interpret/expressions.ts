import type * as ast from 'acorn';
import { elementsOf, lengthOf, listOf, readElement, typeOfArray } from '../values/arrays.js';
import { keysOf, prototypeOf, setMember } from '../values/members.js';
import { binary, concatenate, is, isNullish, toNumber, truth } from '../values/operators.js';
import {
  ABSENT,
  Choice,
  Closure,
  Derived,
  isBoolean,
  isCaptured,
  isKnown,
  isNumber,
  List,
  MESSAGE,
  NOTHING,
  Scope,
  Struct,
  type Value,
} from '../values/value.js';
import { construct, type SuperCall, superMember } from './classes.js';
import type { Context } from './context.js';
import { arrayLibrary } from './prelude.js';
import { iterable, keyOf, readVariable, reference } from './variables.js';

type Items = readonly (ast.Expression | ast.SpreadElement | null)[];

function values(t: Context, items: Items, scope: Scope): Value[] {
  const all: Value[] = [];
  items.forEach((item) => {
    if (item?.type !== 'SpreadElement') all.push(item ? t.evaluate(item, scope) : undefined);
    else elementsOf(t, iterable(t, t.evaluate(item.argument, scope))).forEach((element) => all.push(element));
  });
  return all;
}

function array(t: Context, node: ast.ArrayExpression, scope: Scope): Value {
  if (!node.elements.some((item) => item?.type === 'SpreadElement')) {
    const items = values(t, node.elements, scope);
    return listOf(t, items, 'Array', t.at(node));
  }
  const parts = spreadParts(t, node.elements, node, scope);
  const isShort = (part: Value): boolean => {
    const length = part instanceof List && lengthOf(t, part);
    return typeof length === 'number' && length <= t.limits.fewPasses;
  };
  if (t.limits.compact || !parts.every(isShort)) return t.call(arrayLibrary.join, parts);
  return listOf(
    t,
    parts.flatMap((part) => elementsOf(t, part)),
  );
}

/** One array for each item, since a spread one may be long, or of a length that only run time knows. */
function spreadParts(t: Context, items: Items, node: ast.Node, scope: Scope): Value[] {
  const parts = items.map((item) =>
    item?.type === 'SpreadElement'
      ? iterable(t, t.evaluate(item.argument, scope))
      : listOf(t, values(t, [item], scope), 'Array', t.at(item ?? node)),
  );
  t.at(node);
  return parts;
}

/** Functions that take any number of arguments, in versions that take them as one array. */
const variadic = new Map<Value, Value>([
  [Math.max, arrayLibrary.extreme],
  [Math.min, arrayLibrary.extreme],
  [Math.hypot, arrayLibrary.norm],
  [Array.prototype.push, arrayLibrary.append],
]);

function record(t: Context, node: ast.ObjectExpression, scope: Scope): Value {
  const struct = new Struct(t.clock);
  for (const property of node.properties) {
    if (property.type === 'SpreadElement') {
      const source = t.evaluate(property.argument, scope);
      t.each(source, (one) => {
        for (const key of keysOf(t, one)) setMember(t, struct, key, t.get(one, key));
        return undefined;
      });
    } else if (property.kind === 'set') t.refuse('Setters are not supported. Use a method or a plain field.');
    else if (property.kind === 'get')
      struct.getters.set(String(keyOf(t, property, scope)), t.evaluate(property.value, scope));
    else setMember(t, struct, keyOf(t, property, scope), t.evaluate(property.value, scope));
  }
  return struct;
}

/** `left && right` and its kin. */
function shortCircuit(t: Context, operator: string, left: Value, right: () => Value): Value {
  const keep = (): Value => t.resolve(left);
  if (operator === '??') return t.branch(is(t, left, isNullish), right, keep);
  const holds = truth(t, left);
  return t.branch(operator === '&&' ? holds : t.op('not', holds), right, keep);
}

function assignment(t: Context, node: ast.AssignmentExpression, scope: Scope): Value {
  const target = reference(t, node.left, scope);
  const operator = node.operator.slice(0, -1);
  const store = (value: Value): Value => {
    t.at(node);
    target.set(value);
    return value;
  };
  if (!operator) return store(t.evaluate(node.right, scope));
  const old = target.get();
  if (operator === '&&' || operator === '||' || operator === '??')
    return shortCircuit(t, operator, old, () => store(t.evaluate(node.right, scope)));
  const right = t.evaluate(node.right, scope);
  t.at(node);
  return store(binary(t, operator, old, right));
}

function typeOf(value: Value): string {
  if (isNumber(value) || isBoolean(value)) return isNumber(value) ? 'number' : 'boolean';
  if (value instanceof Closure || value instanceof Derived) return 'function';
  return value === MESSAGE ? 'string' : typeof value;
}

function remove(t: Context, node: ast.Expression, scope: Scope): Value {
  const way = '`delete` works on the fields of a record only. For an array, use splice.';
  if (node.type !== 'MemberExpression') t.refuse(way);
  const object = t.evaluate(node.object, scope);
  const key = keyOf(t, node, scope);
  t.at(node);
  t.each(object, (one) => {
    if (typeOfArray(one)) t.refuse(way);
    setMember(t, one, key, ABSENT);
    return undefined;
  });
  return true;
}

function unary(t: Context, node: ast.UnaryExpression, scope: Scope): Value {
  if (node.operator === 'delete') return remove(t, node.argument, scope);
  const value = t.evaluate(node.argument, scope);
  if (node.operator === 'void') return undefined;
  if (node.operator === 'typeof') return t.each(value, typeOf);
  if (node.operator === '!') return t.op('not', truth(t, value));
  const x = typeof value === 'string' ? Number(value) : toNumber(t, value);
  if (node.operator === '+') return x;
  return node.operator === '-' ? t.op('neg', x) : t.op('bitXor', t.op('trunc', x), -1);
}

function relation(t: Context, operator: 'in' | 'instanceof', left: Value, right: Value): Value {
  if (operator === 'instanceof') {
    if (isKnown(left) && typeof right === 'function') return t.watch.computed(() => left instanceof right);
    const isObject = ['object', 'function'].includes(typeOf(left)) && left !== null;
    return isObject && typeof right === 'function' && Object.create(prototypeOf(left)) instanceof right;
  }
  if (isCaptured(right) && isKnown(left)) return t.watch.computed(() => String(left) in right);
  const cell = right instanceof Struct && isKnown(left) && right.fields.get(concatenate(t, [left]) as string);
  if (!cell && !(right instanceof Struct) && !typeOfArray(right)) t.fault('The right side of `in` must be an object.');
  return cell ? is(t, cell.value, (one) => one !== ABSENT) : is(t, t.get(right, left), (one) => one !== undefined);
}

/** Marks the rest of an optional chain as skipped. */
const SKIPPED = Symbol('skipped');

const mayStop = (base: Value, optional: boolean): boolean =>
  optional || base === SKIPPED || (base instanceof Choice && base.options.some(({ value }) => value === SKIPPED));

function link(t: Context, base: Value, optional: boolean, use: (base: Value) => Value): Value {
  return mayStop(base, optional)
    ? t.each(base, (one) => (one === SKIPPED || (optional && isNullish(one)) ? SKIPPED : use(one)))
    : use(base);
}

/** What stands before the dot. Members of `super` are called on `this`. */
const receiver = (t: Context, { object }: ast.MemberExpression, scope: Scope): Value =>
  object.type === 'Super' ? readVariable(t, scope, 'this') : t.evaluate(object, scope);

function readMember(t: Context, node: ast.MemberExpression, object: Value, scope: Scope): Value {
  const key = keyOf(t, node, scope);
  if (object instanceof List && typeof key === 'number') return readElement(t, object, key);
  t.at(node);
  return node.object.type === 'Super' ? superMember(t, key, scope) : t.get(object, key);
}

function member(t: Context, node: ast.MemberExpression, object: Value, scope: Scope): Value {
  if (!mayStop(object, node.optional)) return readMember(t, node, object, scope);
  return link(t, object, node.optional, (one) => readMember(t, node, one, scope));
}

function call(t: Context, node: ast.CallExpression, scope: Scope): Value {
  const { callee } = node;
  if (callee.type === 'Identifier' && callee.name.startsWith('__name')) return t.evaluate(node.arguments[0], scope);
  if (callee.type === 'Super') {
    const args = values(t, node.arguments, scope);
    t.at(node);
    (readVariable(t, scope, 'super') as SuperCall)(args);
    return readVariable(t, scope, 'this');
  }
  const self = callee.type === 'MemberExpression' ? receiver(t, callee, scope) : undefined;
  const target = callee.type === 'MemberExpression' ? member(t, callee, self, scope) : t.evaluate(callee, scope);
  return link(t, target, node.optional, (one) => {
    if (variadic.has(one) && node.arguments.some(({ type }) => type === 'SpreadElement')) {
      const parts = spreadParts(t, node.arguments, node, scope);
      const items = parts.length === 1 ? parts[0] : t.call(arrayLibrary.join, parts);
      return t.call(variadic.get(one), [items, one], t.resolve(self));
    }
    const args = values(t, node.arguments, scope);
    t.at(node);
    if (one === undefined) t.fault(`${t.frame.source.text.slice(callee.start, callee.end)} is not a function.`);
    return t.call(one, args, t.resolve(self));
  });
}

function closure(t: Context, node: ast.Function, scope: Scope): Closure {
  const own = node.type === 'FunctionExpression' && node.id ? new Scope(scope) : scope;
  const made = new Closure(t.clock, node, t.frame.source, own);
  if (own !== scope) own.cells.set(node.id!.name, t.cell(made));
  return made;
}

export function evaluate(t: Context, node: ast.AnyNode, scope: Scope): Value {
  switch (node.type) {
    case 'Literal':
      return node.value;
    case 'Identifier':
      return readVariable(t, scope, node.name);
    case 'ThisExpression':
      return readVariable(t, scope, 'this');
    case 'MemberExpression':
      return member(t, node, receiver(t, node, scope), scope);
    case 'CallExpression':
      return call(t, node, scope);
    case 'BinaryExpression': {
      const { operator } = node;
      const left = t.evaluate(node.left, scope);
      const right = t.evaluate(node.right, scope);
      t.at(node);
      if (operator !== 'in' && operator !== 'instanceof') return binary(t, operator, left, right);
      return t.each(left, (a) => t.each(right, (b) => relation(t, operator, a, b)));
    }
    case 'UnaryExpression':
      return unary(t, node, scope);
    case 'LogicalExpression':
      return shortCircuit(t, node.operator, t.evaluate(node.left, scope), () => t.evaluate(node.right, scope));
    case 'ConditionalExpression': {
      const test = truth(t, t.evaluate(node.test, scope));
      t.at(node);
      return t.branch(
        test,
        () => t.evaluate(node.consequent, scope),
        () => t.evaluate(node.alternate, scope),
      );
    }
    case 'AssignmentExpression':
      return assignment(t, node, scope);
    case 'UpdateExpression': {
      const target = reference(t, node.argument, scope);
      const old = toNumber(t, target.get());
      const updated = t.op(node.operator === '++' ? 'add' : 'sub', old, 1);
      target.set(updated);
      return node.prefix ? updated : old;
    }
    case 'ArrayExpression':
      return array(t, node, scope);
    case 'ObjectExpression':
      return record(t, node, scope);
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
    case 'FunctionDeclaration':
      return closure(t, node, scope);
    case 'NewExpression': {
      const target = t.evaluate(node.callee, scope);
      const args = values(t, node.arguments, scope);
      t.at(node);
      return construct(t, target, args);
    }
    case 'SequenceExpression':
      return node.expressions.reduce<Value>((_, part) => t.evaluate(part, scope), NOTHING);
    case 'ChainExpression':
      return t.each(t.evaluate(node.expression, scope), (one) => (one === SKIPPED ? undefined : one));
    case 'TemplateLiteral':
      return node.expressions.reduce<Value>(
        (text, part, i) =>
          concatenate(t, [binary(t, '+', text, t.evaluate(part, scope)), node.quasis[i + 1].value.cooked]),
        node.quasis[0].value.cooked,
      );
    default:
      t.at(node);
      return t.refuse(`This syntax (${node.type}) is not supported. Move it out of the differentiated function.`);
  }
}

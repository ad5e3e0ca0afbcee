// `new`: arrays, errors, and instances of captured classes that extend nothing.
import { type ClassExpression, parseExpressionAt } from 'acorn';
import { sourceOf } from '../source.js';
import { listOf, newArray } from '../values/arrays.js';
import { type ArrayType, typedArrays } from '../values/layout.js';
import { setMember } from '../values/members.js';
import { Closure, describe, isNumber, MESSAGE, Scope, Struct, type Value } from '../values/value.js';
import type { Context } from './context.js';
import { keyOf } from './variables.js';

const trees = new WeakMap<object, ClassExpression>();

function instantiate(t: Context, target: object, text: string, self: Struct, args: Value[]): void {
  if (!trees.has(target)) trees.set(target, parseExpressionAt(text, 0, { ecmaVersion: 'latest' }) as ClassExpression);
  const { superClass, body } = trees.get(target)!;
  if (superClass) t.refuse('A class that extends another cannot be made here. Use a plain record.');
  const scope = new Scope(undefined, t.watch.lookup(target));
  scope.cells.set('this', t.cell(self));
  const { frame, place } = t;
  const source = { ...frame.source, fn: target, text, prefix: 0 };
  t.frame = { ...frame, source, place };
  try {
    for (const field of body.body)
      if (field.type === 'PropertyDefinition' && !field.static)
        setMember(t, self, keyOf(t, field, scope), field.value ? t.evaluate(field.value, scope) : undefined);
  } finally {
    t.frame = frame;
    t.b.origin = place;
  }
  for (const method of body.body)
    if (method.type === 'MethodDefinition' && method.kind === 'constructor')
      t.call(new Closure(-1, method.value, source, scope), args, self);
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
  const self = Object.assign(new Struct(t.clock), { prototype: target.prototype as object });
  const text = Function.prototype.toString.call(target);
  if (text.startsWith('class')) instantiate(t, target, text, self, args);
  else if (sourceOf(target)) t.call(target, args, self);
  else t.refuse(`new ${target.name} is not supported. Use arrays and plain records, or make it outside the function.`);
  return self;
}

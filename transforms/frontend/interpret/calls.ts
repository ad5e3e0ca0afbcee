import type { AnyNode, Function as FunctionNode } from 'acorn';
import { type Intrinsic, meaningOf } from '../../intrinsics.js';
import { type DerivativeOptions, faultInOptions } from '../../options.js';
import type { Lookup } from '../scopes.js';
import { sourceOf } from '../source.js';
import { boundNames, remembered, visit } from '../syntax.js';
import { elementsOf, listOf, typeOfArray } from '../values/arrays.js';
import { keysOf } from '../values/members.js';
import { Refusal } from '../values/signals.js';
import { childOf, copied, valueOf } from '../values/trees.js';
import {
  Choice,
  Closure,
  Derived,
  describe,
  isCaptured,
  isKnown,
  NOTHING,
  Scope,
  Struct,
  type Value,
} from '../values/value.js';
import { builtins, callNative } from './builtins.js';
import { type Context, RUNNING } from './context.js';
import { derivativeTree } from './derivatives.js';
import { whileRunning } from './flow.js';
import { allocate, arrayLibrary, arrayMethods, position } from './prelude.js';
import { bind } from './variables.js';

const MAX_DEPTH = 200;

const prelude = new Set<unknown>([position, ...Object.values(arrayMethods), ...Object.values(arrayLibrary)]);
const preludeNames = { allocate, position, arrayLibrary };
const preludeLookup: Lookup = (name) => ({
  value: Reflect.get(name in preludeNames ? preludeNames : globalThis, name),
});

/** The parameters of a function, and the variables that it declares with `var`. */
const ownNames = remembered((fn: FunctionNode): string[] => {
  const names = fn.params.flatMap(boundNames);
  visit(fn.body as AnyNode, (node) => {
    if (node.type === 'VariableDeclaration' && node.kind === 'var')
      names.push(...node.declarations.flatMap(({ id }) => boundNames(id)));
    return !node.type.includes('Function') && !node.type.endsWith('Expression');
  });
  return names;
});

function invoke(t: Context, { node, source, scope: outer }: Closure, args: Value[], self: Value): Value {
  const { frame, place } = t;
  t.step();
  if (t.depth >= MAX_DEPTH)
    throw new Refusal(
      place,
      `Calls nest deeper than the limit of ${MAX_DEPTH}. If the depth of this recursion depends on the data, write it as a loop.`,
      true,
    );
  t.frame = { source, place, flow: t.cell(RUNNING), result: t.cell(NOTHING) };
  t.depth++;
  try {
    t.at(node);
    if (node.async || node.generator)
      t.refuse('Async functions and generators are not supported. Use a plain function.');
    const scope = new Scope(outer);
    if (node.type !== 'ArrowFunctionExpression') scope.cells.set('this', t.cell(self));
    ownNames(node).forEach((name) => scope.cells.set(name, t.cell(undefined)));
    node.params.forEach((param, i) => {
      if (param.type === 'RestElement') bind(t, param.argument, listOf(t, args.slice(i), 'Array', t.at(param)), scope);
      else bind(t, param, t.resolve(args[i]), scope);
    });
    if (node.body.type !== 'BlockStatement') return t.evaluate(node.body, scope);
    t.execute(node.body, scope);
    whileRunning(t, () => t.write(t.frame.result, undefined));
    return t.read(t.frame.result);
  } finally {
    t.depth--;
    t.frame = frame;
    t.b.origin = place;
  }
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

function intrinsic(t: Context, name: Intrinsic, [first, second]: Value[]): Value {
  if (name === 'derivativeOrder') return t.order;
  if (name === 'constant' || name === 'perturbation')
    return valueOf(
      t,
      copied(t, t.tree(first), (x) => t.b.make(name === 'constant' ? 'stop' : 'delta', x)),
      t.place,
    );
  if (name === 'atOrder') {
    const { order } = t;
    t.order = typeof first === 'number' ? first : t.refuse('The order must be known at compile time.');
    try {
      return t.call(second, []);
    } finally {
      t.order = order;
    }
  }
  const options = plainValue(t, second);
  const fault = faultInOptions(name, options);
  if (fault) t.refuse(fault);
  const { wrt = 0 } = (options ?? {}) as DerivativeOptions;
  return new Derived(t.clock, name, first, wrt);
}

function derive(t: Context, { kind, f, wrt }: Pick<Derived, 'kind' | 'f' | 'wrt'>, args: Value[]): Value {
  const { place } = t;
  return valueOf(
    t,
    derivativeTree(
      t,
      kind,
      f,
      wrt,
      args.map((arg) => () => arg),
    ).derivative,
    childOf(place, 'result'),
  );
}

export function call(t: Context, callee: Value, args: Value[], self?: Value): Value {
  if (callee instanceof Closure) return invoke(t, callee, args, self);
  if (callee instanceof Derived) return derive(t, callee, args);
  if (callee instanceof Choice) return t.each(callee, (one) => call(t, one, args, t.resolve(self)));
  if (typeof callee !== 'function') return t.fault(`This calls ${describe(callee)}, not a function.`);
  const builtin = builtins.get(callee);
  if (builtin) return builtin(t, args, self);
  const meaning = meaningOf(callee);
  if (typeof meaning === 'string') return intrinsic(t, meaning, args);
  if (meaning) {
    t.watch.lookup(meaning.f, meaning.scopes);
    return derive(t, meaning, args);
  }
  const source = self === console ? undefined : sourceOf(callee);
  if (!source) return callNative(t, callee as () => Value, args, self);
  const scope = new Scope(undefined, prelude.has(callee) ? preludeLookup : t.watch.lookup(callee));
  if (source.node.id) scope.cells.set(source.node.id.name, { value: callee, born: -1 });
  return invoke(t, new Closure(-1, source.node, source, scope), args, self);
}

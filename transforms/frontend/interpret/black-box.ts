// A function that has a derivative rule need not be readable. Generated JavaScript then calls the function itself.
import { InputError } from '../../errors.js';
import { data } from '../../ir/builder.js';
import { type Node, type Origin, stackOf } from '../../ir/node.js';
import { isPrimitive } from '../../ir/primitives.js';
import { flatten, type Layout, layoutOf, partsOf, typedArrays } from '../values/layout.js';
import { Fault, located, Refusal, Restart } from '../values/signals.js';
import { childOf, leavesOf, mapLeaves, numberTree, type Tree, valueOf } from '../values/trees.js';
import { isKnown, isNumber, type Value } from '../values/value.js';
import type { Context } from './context.js';

type Call = (numbers: readonly number[]) => unknown;

/** A black box has returned another shape than the code was made for. */
export class UnforeseenShape extends InputError {}

/** The plain value of a tree without buffers. */
function plainValue(tree: Tree, numbers: Iterator<number>): unknown {
  if (tree.kind === 'fixed') return tree.value;
  if (!('items' in tree)) return numbers.next().value;
  const items = tree.items.map((item) => plainValue(item, numbers));
  if (tree.kind === 'list') return tree.type === 'Array' ? items : typedArrays[tree.type].from(items as number[]);
  const fields = Object.fromEntries(tree.keys.map((key, i) => [key, items[i]]));
  return tree.prototype ? Object.setPrototypeOf(fields, tree.prototype) : fields;
}

/** A tree of the given layout, whose leaves are all the same node. */
function treeLike(layout: Layout, node: Node): Tree {
  if (layout.kind === 'number') return numberTree(node);
  if (layout.kind === 'fixed') return { kind: 'fixed', value: layout.value as Value };
  const items = partsOf(layout).map((part) => treeLike(part, node));
  if (layout.kind === 'record') return { kind: 'record', keys: layout.keys, items };
  return { kind: 'list', type: layout.kind === 'uniform' ? layout.type : 'Array', items };
}

/** The shape of the result, from a call on made-up numbers, since the real ones are not known yet. */
function probe(call: Call, inputs: Node[]): Layout | undefined {
  for (const scale of [0.5, 2]) {
    try {
      const layout = layoutOf(call(inputs.map((x, k) => (x.op === 'const' ? x.value : scale + Math.sin(k * k) / 4))));
      if (layout.size) return layout;
    } catch {
      // The numbers lie outside the function's domain.
    }
  }
  return undefined;
}

function emitCall(t: Context, fn: object, args: Value[], self: Value, cause: Refusal): Value {
  const { place, b } = t;
  const given: Tree = { kind: 'list', type: 'Array', items: args.map((arg) => t.tree(arg, true)) };
  const inputs = leavesOf(given).map(({ node }) => node);
  const call: Call = (numbers) => Reflect.apply(fn as Call, self, plainValue(given, numbers.values()) as unknown[]);
  const layout = probe(call, inputs);
  const message = 'The result of a function that is called as a black box must be numbers, always in one shape.';
  if (!layout) throw new Fault(place, { thrown: false, message, dualsMayPass: true });

  const results = new Float64Array(layout.size);
  let latest: number[] = [];
  const run = (...numbers: number[]): number => {
    if (!flatten(layout, call(numbers), results)) throw new UnforeseenShape(located(place, message));
    latest = numbers;
    return results[0];
  };
  // A further result takes the first as an operand, which puts it after the call that they share.
  const further = (k: number, _first: number, ...numbers: number[]): number => {
    if (!numbers.every((x, i) => Object.is(x, latest[i]))) run(...numbers);
    return results[k];
  };
  const [callsFirst, callsFurther] = [run, further].map((apply) =>
    Object.assign(data(new Float64Array(0)), { foreign: { apply, reason: () => cause.toError().message } }),
  );
  const first = b.make('foreign', callsFirst, ...inputs);
  // This never fails. It keeps the call, and so its check of the shape, where only the shape of the result is used.
  b.when(b.make('lt', first, -Infinity), () => b.fail({ thrown: false, message }));
  const result = mapLeaves(treeLike(layout, first), (leaf, k) =>
    k ? numberTree(b.make('foreign', callsFurther, k, first, ...inputs)) : leaf,
  );
  return valueOf(t, result, childOf(place, 'result'));
}

/** Whether it can be seen that no derivative reaches a number. */
function isPassive(node: Node, passive = new Set<Node>()): boolean {
  if (passive.has(node) || node.range || node.type === 'boolean') return true;
  if (node.op === 'const' || node.op === 'stop' || node.op === 'freeze' || node.op === 'foreign') return true;
  if (!isPrimitive(node.op) && node.op !== 'select') return false;
  if (!node.args.every((arg) => isPassive(arg, passive))) return false;
  passive.add(node);
  return true;
}

const holdsClosure = (tree: Tree): boolean =>
  tree.kind === 'fixed' ? !isKnown(tree.value) : 'items' in tree && tree.items.some(holdsClosure);

/** A closure made in differentiated code may hold derivatives, so what it hands to a black box must be checked. */
function mayBeBoxed(t: Context, isDirect: boolean, args: Value[], self: Value): boolean {
  if (!isKnown(self)) return false;
  if (isDirect) return !args.some((arg) => holdsClosure(t.tree(arg)));
  return args.every((arg) => isKnown(arg) || (isNumber(arg) && (t.order === 0 || isPassive(t.b.node(arg)))));
}

const ruledCalls = new WeakSet<Origin>();

/** Whether a place lies in a function that could have been called as a black box, had its reading been refused. */
export const isUnderRule = (origin: Origin | undefined): boolean => stackOf(origin).some((one) => ruledCalls.has(one));

/** A call of a captured function under `blackBox`. `read` evaluates its source, as for any other call. */
export function readOrCall(t: Context, fn: object, args: Value[], self: Value, read: () => Value): Value {
  const { fallbacks, ruled } = t;
  const isEligible = (): boolean => mayBeBoxed(t, fn === ruled, args, self);
  const cause = fallbacks.unreadable.get(fn);
  if (cause && isEligible()) return emitCall(t, fn, args, self, cause);
  t.ruled = undefined;
  ruledCalls.add(t.place);
  try {
    return read();
  } catch (signal) {
    if (!(signal instanceof Refusal && isEligible())) throw signal;
    fallbacks.wanted = true;
    if (!fallbacks.allowed) throw signal;
    fallbacks.unreadable.set(fn, signal);
    throw new Restart();
  } finally {
    t.ruled = ruled;
  }
}

// The places where a function chooses between pieces: comparisons and signs of values that move with the input.
import { activity } from '../derive/activity.js';
import { enclosingLoops, type Fn, isConst, type Node, operandsOf, walk } from '../ir/node.js';

const isConnective = ({ op }: Node): boolean => op === 'not' || op === 'and' || op === 'or';
const isGuard = ({ op, body }: Node): boolean => op === 'when' && body!.at(-1)?.op === 'fail';

/** The comparisons and signs that could tie, apart from those that only guard against failure. */
function candidatesOf(fn: Fn): Node[] {
  const signs: Node[] = [];
  const conditions = new Set<Node>();
  walk(fn.body, (node) => {
    if (node.op === 'sign') signs.push(node);
    if (node.op === 'select' || (node.op === 'when' && !isGuard(node))) conditions.add(node.args[0]);
    if (!node.loop) return;
    conditions.add(node.loop.again);
    for (const { init, next } of node.loop.carried) conditions.add(init).add(next);
  });
  // A set also visits what is added to it on the way.
  for (const condition of conditions)
    if (isConnective(condition)) for (const part of condition.args) conditions.add(part);
  const comparisons = [...conditions].filter(({ op, args }) => (op === 'lt' || op === 'le') && args[0] !== args[1]);
  const isInfinite = (x: Node): boolean => isConst(x) && Math.abs(x.value) === Infinity;
  return [...signs, ...comparisons].filter(({ args }) => !args.some(isInfinite) && !args.every((arg) => arg.range));
}

function sourcesOf(fn: Fn, moved: readonly Node[]): Node[] {
  const sources = [...moved];
  walk(fn.body, (node) => {
    if (node.op === 'displace') sources.push(node);
  });
  return sources;
}

export interface Decisions {
  nodes: Set<Node>;
  /** The values that move, and that one of the decisions depends on. */
  active: Set<Node>;
}

/** The decisions of `fn` when the `moved` parameters move, and with them the arguments of its inner derivatives. */
export function decisionsOf(fn: Fn, moved: readonly Node[]): Decisions {
  const candidates = candidatesOf(fn);
  if (!candidates.length) return { nodes: new Set(), active: new Set() };
  const sources = sourcesOf(fn, moved);
  if (!sources.length) return { nodes: new Set(), active: new Set() };
  const active = activity({ ...fn, results: candidates.flatMap(({ args }) => args) })(sources);
  return { nodes: new Set(candidates.filter(({ args }) => args.some((arg) => active.has(arg)))), active };
}

/** Whether a value is plainly linear in what moves, plus a constant. */
function isAffine(node: Node, active: Set<Node>, depth = 0): boolean {
  if (!active.has(node) || node.op === 'param') return true;
  const [left, right] = node.args.map((arg) => active.has(arg));
  const isScaled = (node.op === 'mul' && left !== right) || (node.op === 'div' && !right);
  const isLinear = isScaled || ['add', 'sub', 'neg', 'displace'].includes(node.op);
  return isLinear && depth < 8 && node.args.every((arg) => isAffine(arg, active, depth + 1));
}

/** The decisions to watch for ties. A lone comparison across a plane needs no watch, as it always picks a whole side. */
export function decisionsToWatch(fn: Fn, moved: readonly Node[]): Set<Node> {
  const { nodes, active } = decisionsOf(fn, moved);
  const [first] = nodes;
  const isLone = nodes.size === 1 && first.op !== 'sign' && !enclosingLoops(first).length;
  return isLone && first.args.every((arg) => isAffine(arg, active)) ? new Set() : nodes;
}

/** Whether `fn` or a derivative of it may choose by its parameters. The derivative of `abs` is a sign. */
export function mayTie(fn: Fn): boolean {
  const operands = candidatesOf(fn).flatMap(({ args }) => args);
  // An `abs` that is only compared, as in a test for finiteness, is never differentiated.
  const readAsNumber = (arg: Node): void => {
    if (arg.op === 'abs') operands.push(arg.args[0]);
  };
  fn.results.forEach(readAsNumber);
  walk(fn.body, (node) => {
    if (node.type !== 'boolean') operandsOf(node).forEach(readAsNumber);
  });
  if (!operands.length) return false;
  const active = activity({ ...fn, results: operands })(sourcesOf(fn, fn.params));
  return operands.some((operand) => active.has(operand));
}

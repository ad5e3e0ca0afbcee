// The order of a block's statements. V8 keeps loads and stores in the order given, and puts arithmetic as late as it can,
// level by level before the store that needs it. A load that comes any earlier is spilled at once. So this orders the
// arithmetic as V8 will, and loads each input and constant just before its first use.
import { isConst, type Node, operandsOf, walk } from '../../ir/node.js';
import { isCostly, isPrimitive } from '../../ir/primitives.js';

export type Step =
  | { kind: 'run'; node: Node }
  /** An input or constant stays in a local from its `load` to its `drop`. */
  | { kind: 'load' | 'drop'; node: Node };

/** A loaded value is kept if it is used again within so many statements. Loading it again is cheaper than a spill. */
const MAX_IDLE = 16;
/** About how many levels of arithmetic an inline logarithm or exponential has. */
const COSTLY_LEVELS = 16;

const logical = new Set(['lt', 'le', 'eq', 'not', 'and', 'or', 'select']);
const isArithmetic = ({ op }: Node): boolean => logical.has(op) || isPrimitive(op);
const isLoaded = (node: Node): boolean => node.type === 'number' && (node.op === 'param' || isConst(node));

/** Removes from `pending` all that the roots depend on, and returns it with the longest chains first. */
function takeLevels(pending: Map<Node, number>, roots: Node[]): Node[] {
  const needed = new Set(roots.filter((node) => pending.has(node)));
  for (const node of needed) for (const arg of node.args) if (pending.has(arg)) needed.add(arg);
  const nodes = [...needed].sort((a, b) => pending.get(a)! - pending.get(b)!);
  const levels = new Map<Node, number>();
  for (const node of nodes.toReversed()) {
    const below = (levels.get(node) ?? 0) + (isCostly(node.op) ? COSTLY_LEVELS : 1);
    for (const arg of node.args) levels.set(arg, Math.max(levels.get(arg) ?? 0, below));
    pending.delete(node);
  }
  return nodes.sort((a, b) => (levels.get(b) ?? 0) - (levels.get(a) ?? 0));
}

/** The statements in groups, each of which ends at a store or another effect. */
function groupsOf(body: readonly Node[], stored: Set<Node>): Node[][] {
  const groups: Node[][] = [];
  const pending = new Map<Node, number>();
  body.forEach((node, position) => {
    if (isArithmetic(node)) {
      pending.set(node, position);
      if (stored.has(node)) groups.push(takeLevels(pending, [node]));
      return;
    }
    const read: Node[] = [];
    walk([node], (inner) => read.push(...operandsOf(inner)));
    groups.push([...takeLevels(pending, read), node]);
  });
  return [...groups, takeLevels(pending, [...pending.keys()])];
}

/** `stored` are the values that are written to memory as soon as they exist. */
export function schedule(body: readonly Node[], stored = new Set<Node>()): Step[] {
  const statements = groupsOf(body, stored).flatMap((nodes, group) => nodes.map((node) => ({ node, group })));
  const before = statements.map((): Step[] => []);
  const after = statements.map((): Step[] => []);
  const lastUse = new Map<Node, number>();
  const drop = (node: Node): void => {
    after[lastUse.get(node)!].push({ kind: 'drop', node });
    lastUse.delete(node);
  };
  statements.forEach(({ node, group }, k) => {
    if (node.body) [...lastUse.keys()].forEach(drop);
    if (!isArithmetic(node)) return;
    for (const arg of node.args.filter(isLoaded)) {
      const last = lastUse.get(arg);
      if (last !== undefined && statements[last].group !== group && k - last > MAX_IDLE) drop(arg);
      if (!lastUse.has(arg)) before[k].push({ kind: 'load', node: arg });
      lastUse.set(arg, k);
    }
  });
  [...lastUse.keys()].forEach(drop);
  return statements.flatMap(({ node }, k): Step[] => [...before[k], { kind: 'run', node }, ...after[k]]);
}

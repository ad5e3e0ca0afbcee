// Activity analysis (Hascoët and Pascual 2013): a value needs a derivative if it is varied and useful.
import { type Fn, type Node, walk } from '../ir/node.js';
import { isPrimitive } from '../ir/primitives.js';
import { memo } from '../memo.js';
import { rules } from './rules.js';

/** Calls `flow(from, to)` wherever a derivative passes from one node to another. A buffer or stack is one node. */
function flows(body: readonly Node[], flow: (from: Node, to: Node) => void): void {
  walk(body, (node) => {
    const { op, args } = node;
    if (op === 'select') for (const arg of args.slice(1)) flow(arg, node);
    else if (op === 'load' || op === 'pop' || op === 'delta') flow(args[0], node);
    else if (op === 'store' || op === 'accumulate' || op === 'push') flow(args.at(-1)!, args[0]);
    else if (isPrimitive(op) && rules[op]) for (const arg of args) flow(arg, node);
    if (!node.loop) return;
    for (const { init, phi, next, exit } of node.loop.carried) {
      if (phi.type !== 'number') continue;
      flow(init, phi);
      flow(next, phi);
      flow(phi, exit);
    }
  });
}

function reach(starts: Iterable<Node>, edges: Map<Node, Node[]>, within?: Set<Node>): Set<Node> {
  const reached = new Set([...starts].filter((node) => !within || within.has(node)));
  const add = (next: Node): void => {
    if (!within || within.has(next)) reached.add(next);
  };
  reached.forEach((node) => edges.get(node)?.forEach(add));
  return reached;
}

/** Returns the active nodes for a given set of varied parameters. */
export function activity({ body, results }: Fn): (varied: Iterable<Node>) => Set<Node> {
  const forward = new Map<Node, Node[]>();
  const backward = new Map<Node, Node[]>();
  const link = (edges: Map<Node, Node[]>, from: Node, to: Node): void => {
    memo(edges, from, () => []).push(to);
  };
  flows(body, (from, to) => {
    link(forward, from, to);
    link(backward, to, from);
  });
  const useful = reach(results, backward);
  return (varied) => reach(varied, forward, useful);
}

// Activity analysis (Hascoët and Pascual 2013): a value needs a derivative if it is varied and useful.
import { type Fn, type Node, walk } from '../ir/node.js';
import { isPrimitive } from '../ir/primitives.js';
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

/** Directed edges, as linked lists in flat arrays, which is far less to allocate than an array for each node. */
class Edges {
  private readonly latest = new Map<Node, number>();
  private readonly earlier: number[] = [];
  private readonly targets: Node[] = [];

  add(from: Node, to: Node): void {
    this.earlier.push(this.latest.get(from) ?? -1);
    this.latest.set(from, this.targets.length);
    this.targets.push(to);
  }

  /** The nodes that paths from `starts` reach, without leaving `within`. */
  reach(starts: Iterable<Node>, within?: Set<Node>): Set<Node> {
    const reached = new Set([...starts].filter((node) => !within || within.has(node)));
    reached.forEach((node) => {
      for (let edge = this.latest.get(node) ?? -1; edge >= 0; edge = this.earlier[edge])
        if (!within || within.has(this.targets[edge])) reached.add(this.targets[edge]);
    });
    return reached;
  }
}

/** Returns the active nodes for a given set of varied parameters. */
export function activity({ body, results }: Fn): (varied: Iterable<Node>) => Set<Node> {
  const forward = new Edges();
  const backward = new Edges();
  flows(body, (from, to) => {
    forward.add(from, to);
    backward.add(to, from);
  });
  const useful = backward.reach(results);
  return (varied) => forward.reach(varied, useful);
}

import type { Builder } from '../ir/builder.js';
import type { Fn, Node } from '../ir/node.js';
import { mayTie } from './decisions.js';

/** Calls `entry` for each number of some scalars and buffers, with its place among them all, and gives the results. */
export function mapEntries(b: Builder, nodes: readonly Node[], entry: (x: Node, k: Node) => Node): Node[] {
  let next = b.constant(0);
  return nodes.map((node) => {
    const first = next;
    const size = node.type === 'buffer' ? b.make('size', node) : b.constant(1);
    next = b.make('add', first, size);
    if (node.type !== 'buffer') return entry(node, first);
    const mapped = b.alloc(size);
    b.loop(size, (i) => {
      b.make('store', mapped, i, entry(b.make('load', node, i), b.make('add', first, i)));
      return { next: [] };
    });
    return mapped;
  });
}

/** The arguments of an inner derivative of `fn`, marked so that they can move on their own if `fn` has ties. */
export const displaced = (b: Builder, fn: Fn, args: Node[]): Node[] =>
  mayTie(fn) ? mapEntries(b, args, (x, k) => b.make('displace', x, k)) : args;

import { memo } from '../memo.js';
import { type Carried, type Fn, isWrite, type Node, walk } from './node.js';

/** The nodes that the results and the failures of a function depend on, its parameters included. */
export function liveNodes({ body, results }: Fn): Set<Node> {
  const own = new Set<Node>();
  const writes = new Map<Node, Node[]>();
  const carriers = new Map<Node, Carried>();
  const pending = [...results];
  walk(body, (node) => {
    own.add(node);
    if (node.op === 'fail') pending.push(node);
    if (isWrite(node)) memo(writes, node.args[0], () => []).push(node);
    if (node.loop)
      for (const carried of node.loop.carried) carriers.set(carried.phi, carried).set(carried.exit, carried);
  });

  const live = new Set<Node>();
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (live.has(node)) continue;
    live.add(node);
    if (!own.has(node) && !(node.parent && own.has(node.parent))) continue;
    for (let k = 0; k < node.args.length; k++) if (!live.has(node.args[k])) pending.push(node.args[k]);
    if (node.parent) pending.push(node.parent);
    if (node.loop) pending.push(node.loop.again);
    if (node.type === 'buffer' || node.type === 'stack')
      for (const write of writes.get(node) ?? []) pending.push(write);
    const carried = node.args.length ? undefined : carriers.get(node);
    if (carried) pending.push(carried.init, carried.phi, carried.next);
  }
  return live;
}

/** Removes dead code, in place. */
export function prune(fn: Fn): Fn {
  const live = liveNodes(fn);
  const keep = (body: Node[]): Node[] =>
    body.filter((node) => {
      if (!live.has(node)) return false;
      if (node.body) node.body = keep(node.body);
      if (node.loop) node.loop.carried = node.loop.carried.filter(({ phi }) => live.has(phi));
      return true;
    });
  fn.body = keep(fn.body);
  return fn;
}

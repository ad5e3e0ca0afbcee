import { memo } from '../memo.js';
import { type Carried, type Fn, isWrite, loopValues, type Node, walk } from './node.js';

const OWN = 1;
const LIVE = 2;

/** Which nodes a function needs. Its own nodes were made at about one time, so an array by id is short, and quick. */
class Liveness {
  /** The live nodes, with those from around the function. */
  readonly nodes: Node[] = [];
  private readonly outer = new Set<Node>();
  private readonly states: Uint8Array;
  private readonly firstId: number;

  constructor({ body, results }: Fn) {
    const own: Node[] = [];
    const writes = new Map<Node, Node[]>();
    const carriers = new Map<Node, Carried>();
    const pending = [...results];
    walk(body, (node) => {
      own.push(node);
      if (node.type !== 'none') return;
      if (node.op === 'fail') pending.push(node);
      if (isWrite(node)) memo(writes, node.args[0], () => []).push(node);
      if (!node.loop) return;
      for (const value of loopValues(node.loop)) own.push(value);
      for (const carried of node.loop.carried) carriers.set(carried.phi, carried).set(carried.exit, carried);
    });
    let first = own[0]?.id ?? 0;
    let last = first;
    for (let k = 0; k < own.length; k++) {
      first = Math.min(first, own[k].id);
      last = Math.max(last, own[k].id);
    }
    this.firstId = first;
    this.states = new Uint8Array(last - first + 1);
    for (let k = 0; k < own.length; k++) this.states[own[k].id - first] = OWN;

    for (let node = pending.pop(); node; node = pending.pop()) {
      if (!this.reach(node)) continue;
      for (let k = 0; k < node.args.length; k++) pending.push(node.args[k]);
      if (node.parent) pending.push(node.parent);
      if (node.loop) pending.push(node.loop.again);
      if (node.type === 'buffer' || node.type === 'stack')
        for (const write of writes.get(node) ?? []) pending.push(write);
      const carried = node.args.length ? undefined : carriers.get(node);
      if (carried) pending.push(carried.init, carried.phi, carried.next);
    }
  }

  /** For a node of the function itself. */
  isLive(node: Node): boolean {
    return this.states[node.id - this.firstId] === LIVE;
  }

  /** Marks a node as live, and returns whether its operands are still to be followed. */
  private reach(node: Node): boolean {
    const at = node.id - this.firstId;
    const state = at >= 0 && at < this.states.length ? this.states[at] : 0;
    if (state === LIVE || (!state && this.outer.has(node))) return false;
    this.nodes.push(node);
    if (state) this.states[at] = LIVE;
    else this.outer.add(node);
    return state === OWN;
  }
}

/** The nodes that the results and the failures of a function depend on, its parameters included. */
export const liveNodes = (fn: Fn): Set<Node> => new Set(new Liveness(fn).nodes);

/** For each body that has been pruned, the results that it was pruned for. */
const pruned = new WeakMap<Node[], Node[]>();

/** Removes dead code, in place. */
export function prune(fn: Fn): Fn {
  if (pruned.get(fn.body) === fn.results) return fn;
  const liveness = new Liveness(fn);
  const keep = (body: Node[]): Node[] =>
    body.filter((node) => {
      if (!liveness.isLive(node)) return false;
      if (node.body) node.body = keep(node.body);
      if (node.loop) node.loop.carried = node.loop.carried.filter(({ phi }) => liveness.isLive(phi));
      return true;
    });
  fn.body = keep(fn.body);
  pruned.set(fn.body, fn.results);
  return fn;
}

import { Builder } from './builder.js';
import type { Fn, Node } from './node.js';
import { prune } from './prune.js';
import { Replay } from './replay.js';

class Lowering extends Replay {
  protected override statement(node: Node): void {
    if (node.op === 'stop') this.define(node, this.get(node.args[0]));
    else if (node.op === 'delta') this.define(node, this.b.constant(0));
    else super.statement(node);
  }
}

/** Readies a closed function for a back end once all its derivatives are taken: `stop` and `delta` become values. */
export function finish(fn: Fn): Fn {
  const b = new Builder();
  return prune(b.fn(fn.params, () => new Lowering(b).call(prune(fn), fn.params)));
}

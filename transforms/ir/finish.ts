import { Builder } from './builder.js';
import type { Fn, Node } from './node.js';
import { prune } from './prune.js';
import { Replay } from './replay.js';

class Lowering extends Replay {
  constructor(
    b: Builder,
    private readonly keepsDisplacements: boolean,
  ) {
    super(b);
  }

  protected override statement(node: Node): void {
    if (node.op === 'stop' || node.op === 'freeze' || (node.op === 'displace' && !this.keepsDisplacements))
      this.define(node, this.get(node.args[0]));
    else if (node.op === 'delta' || node.op === 'lean') this.define(node, this.b.constant(0));
    else super.statement(node);
  }
}

/**
 * Readies a closed function for a back end once all its derivatives are taken: `stop`, `freeze`, `delta` and the marks
 * for ties become values. With `keepsDisplacements` it is not yet ready, and nothing folds that a broken tie could change.
 */
export function finish(fn: Fn, keepsDisplacements = false): Fn {
  const b = new Builder();
  return prune(b.fn(fn.params, () => new Lowering(b, keepsDisplacements).call(prune(fn), fn.params)));
}

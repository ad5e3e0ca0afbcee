// The true derivative of what a function computes passes through the user's `constant`. Derivatives that the function
// itself takes have been taken by now, so its values stay as they are.
import type { Builder } from './builder.js';
import type { Fn, Node } from './node.js';
import { Replay } from './replay.js';

class Thawing extends Replay {
  protected override statement(node: Node): void {
    if (node.op === 'freeze') this.define(node, this.get(node.args[0]));
    else super.statement(node);
  }
}

/** Inlines a function without its `freeze`. */
export const thaw = (b: Builder, fn: Fn, args: readonly Node[]): Node[] => new Thawing(b).call(fn, args);

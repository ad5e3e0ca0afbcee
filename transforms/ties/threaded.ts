import { isConst, type Node, runsFully } from '../ir/node.js';
import { Replay } from '../ir/replay.js';

/** A copy of a function that keeps a flag and a count of loop passes up to date through its branches. */
export abstract class Threaded extends Replay {
  abstract flag: Node;
  /** The passes so far of open-ended loops. */
  passes = this.b.constant(0);

  protected override block(body: readonly Node[]): void {
    for (const node of body) {
      this.b.origin = node.origin;
      if (node.op === 'loop') this.loop(node);
      else if (node.op === 'displace') this.define(node, this.get(node.args[0]));
      else if (node.op !== 'when') this.statement(node);
      else if (!this.when(this.get(node.args[0]), () => this.block(node.body!))) this.skip(node.body!);
    }
  }

  /** Builds a branch, and returns whether it may run. */
  protected when(condition: Node, build: () => void): boolean {
    const { b, flag, passes } = this;
    const mayRun = b.when(condition, build);
    this.flag = b.make('select', condition, this.flag, flag);
    this.passes = b.make('select', condition, this.passes, passes);
    return mayRun;
  }
}

/** Whether only the values that a loop computes can end it. */
export const isOpenEnded = (loop: Node): boolean =>
  isConst(loop.args[0], Infinity) || (!loop.args[0].range && !runsFully(loop));

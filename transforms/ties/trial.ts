// A function on one side of its ties. That side may throw, or never end, where the point itself does neither. So a
// trial does not fail: it stops touching memory, leaves its loops, and reports that it has no result.
import type { Builder, Operand } from '../ir/builder.js';
import type { Fn, Node } from '../ir/node.js';
import { withBrokenTies } from './breaking.js';
import { PASS_FACTOR, type Side, SPARE_PASSES } from './direction.js';
import { isOpenEnded, Threaded } from './threaded.js';

const isPure = ({ op, type }: Node): boolean =>
  (type === 'number' || type === 'boolean') && !['load', 'pop', 'size', 'foreign'].includes(op);

class Trial extends Threaded {
  /** Whether the trial is still going. */
  flag = this.b.constant(true);

  constructor(
    b: Builder,
    private readonly budget: Node,
  ) {
    super(b);
  }

  protected override statement(node: Node): void {
    if (node.op === 'fail') this.flag = this.b.constant(false);
    else if (isPure(node)) super.statement(node);
    else if (!this.b.when(this.flag, () => super.statement(node))) this.skip([node]);
  }

  protected override loop(node: Node): Node[] {
    if (!this.when(this.flag, () => this.loopWhileGoing(node))) this.skip([node]);
    return [];
  }

  private loopWhileGoing(node: Node): void {
    const { b } = this;
    const { index, count, again, carried } = node.loop!;
    const copy = b.loop(this.get(node.args[0]), (i, carry) => {
      this.define(index, i);
      for (const { init, phi } of carried) this.define(phi, carry(this.get(init)));
      // A pass begins only while the trial is going, so the flag is carried for the sake of its exit alone.
      this.flag = b.constant(true);
      carry(this.flag);
      this.passes = carry(this.passes);
      this.block(node.body!);
      if (isOpenEnded(node)) {
        this.passes = b.make('add', 1, this.passes);
        this.flag = b.make('and', this.flag, b.make('le', this.passes, this.budget));
      }
      const next = [...carried.map((one) => this.get(one.next)), this.flag, this.passes];
      return { next, again: b.make('and', this.get(again), this.flag) };
    })!;
    this.copies.set(count, copy.count);
    carried.forEach(({ exit }, k) => this.copies.set(exit, copy.exits[k]));
    [this.flag, this.passes] = copy.exits.slice(carried.length);
  }
}

/** Emits `fn` on one side of its own parameters. `passes` are those that it took at the point itself. */
export function onSide(
  b: Builder,
  fn: Fn,
  moved: readonly Node[],
  side: Side<Operand>,
  passes: Node,
): { results: Node[]; succeeded: Node } {
  const trial = new Trial(b, b.make('add', SPARE_PASSES, b.make('mul', PASS_FACTOR, passes)));
  const results = trial.call(withBrokenTies(b, fn, moved, side), fn.params);
  return { results, succeeded: trial.flag };
}

// A function as it is written, which also notes whether it met a tie. This is all that runs away from ties.
import { Builder } from '../ir/builder.js';
import { type Fn, type Node, TIE } from '../ir/node.js';
import { decisionsToWatch } from './decisions.js';
import { isOpenEnded, Threaded } from './threaded.js';

class Watching extends Threaded {
  /** Whether a decision has tied. */
  flag = this.b.constant(false);

  constructor(
    b: Builder,
    private readonly decisions: Set<Node>,
  ) {
    super(b);
  }

  protected override statement(node: Node): void {
    super.statement(node);
    if (!this.decisions.has(node)) return;
    const [left, right = 0] = node.args.map((arg) => this.get(arg));
    this.flag = this.b.make('or', this.flag, this.b.make('eq', left, right));
  }

  protected override loop(node: Node): Node[] {
    const [flag, passes] = super.loop(node, (carry) => {
      this.flag = carry(this.flag);
      this.passes = carry(this.passes);
      this.block(node.body!);
      return [this.flag, this.passes];
    });
    this.flag = flag;
    this.passes = isOpenEnded(node) ? this.b.make('add', passes, this.get(node.loop!.count)) : passes;
    return [];
  }
}

export interface Watched {
  results: Node[];
  tied: Node;
  passes: Node;
}

/** Emits `fn` on its own parameters. */
export function watched(b: Builder, fn: Fn, decisions: Set<Node>): Watched {
  const copy = new Watching(b, decisions);
  const results = copy.call(fn, fn.params);
  return { results, tied: copy.flag, passes: copy.passes };
}

/** `fn` with one more result, if it can tie: the passes of its open-ended loops where it does, and −1 elsewhere. */
export function reportingTies(fn: Fn, moved: readonly Node[]): Fn {
  const decisions = decisionsToWatch(fn, moved);
  if (!decisions.size) return fn;
  const b = new Builder();
  return b.fn(fn.params, () => {
    const { results, tied, passes } = watched(b, fn, decisions);
    return [...results, b.make('select', tied, passes, -1)];
  });
}

/** `fn`, but failing with `TIE` at a tie. The caller then turns to `settled`, which is slower to compile. */
export function failingAtTies(fn: Fn, moved: readonly Node[]): Fn {
  const decisions = decisionsToWatch(fn, moved);
  if (!decisions.size) return fn;
  const b = new Builder();
  return b.fn(fn.params, () => {
    const { results, tied } = watched(b, fn, decisions);
    b.when(tied, () => b.fail(TIE));
    return results;
  });
}

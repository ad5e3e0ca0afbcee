import type { Node, Op } from './node.js';

/** What is known in one branch or loop body. A branch on the same condition reopens the same scope. */
export class Scope {
  /** By a hash of their arguments. A node whose place is taken has the next one. */
  private readonly computed = new Map<number, Node>();
  private facts?: Map<Node, boolean>;
  private branches?: Map<Node, Scope>;

  constructor(private readonly outer?: Scope) {}

  assume(condition: Node, value: boolean): this {
    this.facts ??= new Map();
    this.facts.set(condition, value);
    if (condition.op === 'not') this.assume(condition.args[0], !value);
    if (condition.op === (value ? 'and' : 'or')) for (const part of condition.args) this.assume(part, value);
    return this;
  }

  fact(condition: Node): boolean | undefined {
    return this.facts?.get(condition) ?? this.outer?.fact(condition);
  }

  isWithin(other: Scope): boolean {
    return this === other || (this.outer?.isWithin(other) ?? false);
  }

  branch(condition: Node): Scope {
    this.branches ??= new Map();
    if (!this.branches.has(condition)) this.branches.set(condition, new Scope(this).assume(condition, true));
    return this.branches.get(condition)!;
  }

  find(hash: number, op: Op, args: readonly Node[]): Node | undefined {
    for (let key = hash; ; key++) {
      const node = this.computed.get(key);
      if (!node) break;
      let same = node.op === op && node.args.length === args.length;
      for (let k = 0; same && k < args.length; k++) same = node.args[k] === args[k];
      if (same) return node;
    }
    return this.outer?.find(hash, op, args);
  }

  remember(hash: number, node: Node): void {
    while (this.computed.has(hash)) hash++;
    this.computed.set(hash, node);
  }
}

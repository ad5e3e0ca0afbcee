import type { Builder } from '../ir/builder.js';
import { isConst, type Node } from '../ir/node.js';
import { memo } from '../memo.js';

/**
 * A share of a cotangent that counts only where all its guards hold. Multiplying by zero instead would let a NaN
 * through from a branch that was not taken.
 */
export interface Guarded {
  value: Node;
  guards: readonly Node[];
}

/** The cotangents that a reverse sweep has gathered so far. */
export class Cotangents {
  private readonly shares = new Map<Node, Guarded[]>();

  constructor(private readonly b: Builder) {}

  add(node: Node, share: Guarded): void {
    if (isConst(share.value, 0) || share.guards.some((guard) => isConst(guard, 0))) return;
    memo(this.shares, node, () => []).push(share);
  }

  /** The sum of a node's shares, under the guards that they all have. */
  take(node: Node): Guarded | undefined {
    const shares = this.shares.get(node);
    if (!shares) return undefined;
    this.shares.delete(node);
    const guards = shares[0].guards.filter((guard) => shares.every((share) => share.guards.includes(guard)));
    return { value: this.sum(shares, guards), guards };
  }

  /** The sum of a node's shares, zero where no guard holds. */
  total(node: Node): Node {
    const share = this.take(node);
    return share ? this.sum([share], []) : this.b.constant(0);
  }

  private sum(shares: Guarded[], given: readonly Node[]): Node {
    const { b } = this;
    const byCondition = new Map<Node, Node>();
    for (const { value, guards } of shares) {
      const condition = guards.reduce((all, g) => (given.includes(g) ? all : b.make('and', all, g)), b.constant(true));
      byCondition.set(condition, b.make('add', byCondition.get(condition) ?? 0, value));
    }
    return b.sum([...byCondition].map(([condition, value]) => b.make('select', condition, value, 0)));
  }
}

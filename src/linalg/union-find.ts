import { sequence } from './sparse.js';

/** Disjoint sets of the numbers below `size`, with path halving. The root of a set is its lowest member. */
export class UnionFind {
  private readonly parent: Int32Array;

  constructor(size: number) {
    this.parent = sequence(size);
  }

  /** The lowest member of the set that holds `member`. */
  find(member: number): number {
    const { parent } = this;
    let at = member;
    while (parent[at] !== at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }

  /** Merges the sets that hold `a` and `b`. */
  union(a: number, b: number): void {
    const first = this.find(a);
    const second = this.find(b);
    this.parent[Math.max(first, second)] = Math.min(first, second);
  }
}

import { loopValues, type Node, operandsOf, walk } from '../../ir/node.js';
import type { Step } from './schedule.js';

export interface Lifetimes {
  /** The step that makes each value, itself or in its body. */
  madeAt: Map<Node, number>;
  /** For each step, the values made here that no later step reads. */
  dying: Node[][];
  /** How often these steps read each value. */
  reads: Map<Node, number>;
}

export function lifetimes(steps: readonly Step[]): Lifetimes {
  const madeAt = new Map<Node, number>();
  const lastUse = new Map<Node, number>();
  const reads = new Map<Node, number>();
  steps.forEach((step, k) => {
    if (step.kind !== 'run') return;
    walk([step.node], (node) => {
      for (const value of node.loop ? loopValues(node.loop) : [node]) {
        madeAt.set(value, k);
        lastUse.set(value, k);
      }
      for (const value of operandsOf(node)) {
        lastUse.set(value, k);
        reads.set(value, (reads.get(value) ?? 0) + 1);
      }
    });
  });
  const dying = steps.map((): Node[] => []);
  for (const [node, k] of lastUse) if (madeAt.has(node)) dying[k].push(node);
  return { madeAt, dying, reads };
}

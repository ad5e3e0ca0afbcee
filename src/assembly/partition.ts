// Which rank assembles which cells. Regions list their cells along a space-filling curve, so a run of them is compact.
import { ranks } from '../linalg/ranks.js';
import type { Table } from '../spaces/space.js';

type Batch = { tables: readonly (Pick<Table, 'nodes' | 'functions'> & { owner: unknown })[] };

/** The elements `[first, end]` of a batch that a rank takes. */
export const shareOf = (count: number, rank = ranks.rank): [first: number, end: number] => [
  Math.floor((count * rank) / ranks.size),
  Math.floor((count * (rank + 1)) / ranks.size),
];

/** For each node of a space, a rank that assembles at it, or −1. Large batches choose first, as they add the most. */
export function ownersOf(space: { size: number }, batches: readonly Batch[]): Int32Array {
  const owners = new Int32Array(space.size).fill(-1);
  const tables = batches.flatMap((batch) => batch.tables.filter(({ owner }) => owner === space));
  for (const { nodes, functions } of tables.sort((a, b) => b.nodes.length - a.nodes.length))
    for (let rank = 0; rank < ranks.size; rank++) {
      const [first, end] = shareOf(nodes.length / functions, rank);
      for (let k = first * functions; k < end * functions; k++) if (owners[nodes[k]] < 0) owners[nodes[k]] = rank;
    }
  return owners;
}

// Where each unknown is in PETSc's numbering, which runs by rank, then node, then component.
import { inversePermutation } from '../ordering/graph.js';
import { ranks } from '../ranks.js';
import { groupBy, sequence } from '../sparse.js';

/** What a solver can know of its unknowns beyond the matrix. */
export interface Layout {
  /** The components of a node. Those that are no unknowns get an equation of their own, so that blocks stay whole. */
  block: number;
  /** For each unknown, node × block + component. */
  slots: Int32Array;
  /** For each node, the rank that is to hold its rows. */
  owners: Int32Array;
  /** Whether multigrid is likely to beat a factorisation, if the matrix is definite. */
  multigrid: boolean;
  /** If the components are a displacement: the position of each node, for the rigid-body modes. */
  positions?(): Float64Array;
}

export const plainLayout = (size: number): Layout => ({
  block: 1,
  slots: sequence(size),
  owners: sequence(size).map((i) => Math.floor((i * ranks.size) / size)),
  multigrid: false,
});

export interface Numbering {
  /** For each unknown, its row. */
  rowOf: Int32Array;
  /** The nodes of this rank, in the order of their rows. */
  nodes: Int32Array;
  /** The first row of each rank, and then the number of rows. */
  starts: Int32Array;
}

export function numberingOf({ block, slots, owners }: Layout): Numbering {
  const { offsets, members } = groupBy(owners, ranks.size);
  const places = inversePermutation(members);
  return {
    rowOf: slots.map((slot) => places[Math.floor(slot / block)] * block + (slot % block)),
    nodes: members.subarray(offsets[ranks.rank], offsets[ranks.rank + 1]),
    starts: offsets.map((node) => node * block),
  };
}

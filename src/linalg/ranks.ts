// The processes of a run under MPI. All run the same program on the same whole vectors, and so take the same decisions.
import type { SparseMatrix } from './sparse.js';

export interface Ranks {
  rank: number;
  size: number;
  /** Replaces the values by their sums over all ranks, which are bitwise the same on each. All must call it. */
  sum(values: Float64Array): Float64Array;
  /** Runs work that differs from rank to rank. The others cannot know of an error in it, so one ends the whole run. */
  apart<T>(work: () => T): T;
}

/** A single process, until PETSc joins others. */
export const ranks: Ranks = { rank: 0, size: 1, sum: (values) => values, apart: (work) => work() };

export const onAnyRank = (condition: boolean): boolean => ranks.sum(Float64Array.of(Number(condition)))[0] > 0;

/** Completes sums that were formed from the entries of a matrix. */
export const completed = (A: SparseMatrix, sums: Float64Array): Float64Array => (A.partial ? ranks.sum(sums) : sums);

import type { Table } from '../spaces/space.js';

/** A table of nodes. Tables with one `owner` number the same things, of which there are `size`. */
export interface Written extends Pick<Table, 'nodes' | 'functions'> {
  owner: unknown;
  size: number;
}

/**
 * Splits elements into ranges `[first, end]`, in rounds such that the ranges of a round share no node. Threads may
 * take a round's ranges in any order, and every sum is still formed in the same one.
 */
export function rounds([start, last]: number[], perRange: number, tables: readonly Written[]): number[][][] {
  const taken = new Map(tables.map(({ owner, size }) => [owner, new Int32Array(size)]));
  const coloured: number[][][] = [];
  const alone: number[][][] = [];
  for (let first = start; first < last; first += perRange) {
    const end = Math.min(last, first + perRange);
    let used = 0;
    for (const { owner, nodes, functions } of tables) {
      const colours = taken.get(owner)!;
      for (let k = first * functions; k < end * functions; k++) used |= colours[nodes[k]];
    }
    const free = ~used & (used + 1);
    (free ? (coloured[31 - Math.clz32(free)] ??= []) : (alone[alone.length] = [] as number[][])).push([first, end]);
    for (const { owner, nodes, functions } of tables) {
      const colours = taken.get(owner)!;
      for (let k = first * functions; k < end * functions; k++) colours[nodes[k]] |= free;
    }
  }
  return [...coloured, ...alone];
}

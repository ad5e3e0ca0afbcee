// Decisions on what is zero. They concern the shape of a few patches, never the mesh, so refining cannot blur them.
import { InputError } from '../../../transforms/errors.js';

/** A relative size below this is rounding. */
const ROUNDING = 1e-11;
/** A relative size above this is certainly not zero. */
const CERTAIN = 1e-9;

export function vanishes(value: number, where: () => string): boolean {
  if (Math.abs(value) > CERTAIN) return false;
  if (Math.abs(value) < ROUNDING) return true;
  throw new InputError(
    `The dimension of the space is in doubt at ${where()}: edges there are almost, but not quite, in line or in proportion. Make them exactly so, or clearly not.`,
  );
}

const largestOf = (row: number[], columns: number[]) =>
  columns.reduce((a, b) => (Math.abs(row[b]) > Math.abs(row[a]) ? b : a));

/**
 * Independent rows that span the given ones, whose entries are of size 1 at most. The groups of columns are eliminated
 * in turn with complete pivoting, and a row has exact zeros in the groups before that of its pivot.
 */
export function echelon(given: number[][], groups: number[][], where: () => string): number[][] {
  const open = given.map((row) => [...row]);
  const done: number[][] = [];
  for (const columns of groups) {
    while (open.length) {
      const sizes = open.map((row) => Math.abs(row[largestOf(row, columns)]));
      const best = sizes.indexOf(Math.max(...sizes));
      if (vanishes(sizes[best], where)) break;
      const [pivot] = open.splice(best, 1);
      const column = largestOf(pivot, columns);
      for (const row of open) {
        const factor = row[column] / pivot[column];
        if (factor) for (let k = 0; k < row.length; k++) row[k] -= factor * pivot[k];
      }
      done.push(pivot);
    }
    for (const row of open) for (const column of columns) row[column] = 0;
  }
  return done;
}

// Sparse matrices from triplets: those that the library collects, and those that a user writes.
import { InputError } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';
import { addScaled } from './products.js';
import { entryRows, fromTriplets, type SparseMatrix, transposed } from './sparse.js';

/** Collects the entries of a matrix. Values at the same place are summed. */
export class Triplets {
  private readonly rows: number[] = [];
  private readonly columns: number[] = [];
  private readonly values: number[] = [];

  add(row: number, column: number, value: number): void {
    this.rows.push(row);
    this.columns.push(column);
    this.values.push(value);
  }

  matrix(rows: number, columns: number): SparseMatrix {
    return fromTriplets(rows, columns, this.rows, this.columns, this.values);
  }
}

const aSize = is.wholeNumber(0, 2 ** 31 - 2);

const description = is.record('key of a sparse matrix', {
  rows: aSize,
  /** By default as many as there are rows. */
  columns: is.optional(aSize),
  /** Each is [row, column, value], counted from 0. Values at the same place are summed. */
  triplets: is.list(is.vector(3)),
  /** Lets solvers use LDLᵀ or CG. Both triangles must still be given. */
  symmetric: is.optional(is.boolean),
});

/** Mirrored entries may differ by this share of the largest entry of their row or column, which allows for rounding. */
const ROUNDING = 1e-12;

/** Throws unless A = Aᵀ but for rounding. Returns their mean, whose pattern and values are exactly symmetric. */
function symmetrised(A: SparseMatrix): SparseMatrix {
  const { rows, columns } = A.pattern;
  if (rows !== columns) throw new InputError(`A symmetric matrix must be square, not ${rows} × ${columns}.`);
  const largest = new Float64Array(rows);
  entryRows(A.pattern).forEach((i, k) => {
    largest[i] = Math.max(largest[i], Math.abs(A.values[k]));
  });
  const mirrored = transposed(A);
  const difference = addScaled(A, -1, mirrored);
  entryRows(difference.pattern).forEach((i, k) => {
    const j = difference.pattern.indices[k];
    const gap = Math.abs(difference.values[k]);
    if (gap > ROUNDING * Math.max(largest[i], largest[j]))
      throw new InputError(
        `The matrix is marked symmetric, but its entries (${i}, ${j}) and (${j}, ${i}) differ by ${gap}. Give both triangles.`,
      );
  });
  const sum = addScaled(A, 1, mirrored);
  return { pattern: sum.pattern, values: sum.values.map((value) => value / 2), symmetric: true };
}

/**
 * A matrix for a linear solver, or the constraints for `constrained`.
 *
 * @example
 * sparseMatrix({ rows: 1, columns: 5, triplets: [[0, 0, 1], [0, 4, -1]] });
 */
export function sparseMatrix(given: is.Infer<typeof description>): SparseMatrix {
  is.check(description, given, 'The description of a sparse matrix');
  const { rows, columns = rows, triplets, symmetric } = given;
  const [i, j, values] = [0, 1, 2].map((k) => triplets.map((triplet) => triplet[k]));
  const A = fromTriplets(rows, columns, i, j, values);
  return symmetric ? symmetrised(A) : A;
}

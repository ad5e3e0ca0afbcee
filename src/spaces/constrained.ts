import { InputError } from '../../transforms/errors.js';
import { memo } from '../../transforms/memo.js';
import * as is from '../../transforms/schema.js';
import { aSparseMatrix, identity, type SparseMatrix } from '../linalg/sparse.js';
import { Triplets } from '../linalg/triplets.js';
import { aSpace, type Constraints, type Space } from './space.js';

export const constraintOptions = is.record('option', {
  /**
   * A constraint follows from the others if less than this is left of it, relative to its largest entry.
   * Default 10⁻¹⁰. Within a factor of 100 either way the rank is in doubt, which is an error without `dimension`.
   */
  tolerance: is.optional(is.numberThat('a number in (0, 0.01)', (value) => value > 0 && value < 1e-2)),
  /** The number of functions that must remain, where theory gives it. */
  dimension: is.optional(is.wholeNumber(0)),
});
export type ConstraintOptions = is.Infer<typeof constraintOptions>;

type Row = Map<number, number>;

/** Cancellation to rounding gives an exact zero, which keeps the functions local. */
function add(row: Row, column: number, value: number): void {
  const sum = (row.get(column) ?? 0) + value;
  if (Math.abs(sum) <= 1e-14 * Math.abs(value)) row.delete(column);
  else row.set(column, sum);
}

function rowOf({ pattern: { offsets, indices }, values }: SparseMatrix, i: number): Row {
  const row: Row = new Map();
  for (let k = offsets[i]; k < offsets[i + 1]; k++) if (values[k] !== 0) row.set(indices[k], values[k]);
  return row;
}

/** Σ row[j] · expansion(j) */
function expand(row: Row, expansion: (column: number) => Row | undefined): Row {
  const result: Row = new Map();
  for (const [j, value] of row) for (const [k, factor] of expansion(j) ?? [[j, 1]]) add(result, k, value * factor);
  return result;
}

const largest = (row: Row) => [...row.values()].reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** Sparse Gauss–Jordan elimination: `solved` gives each pivot column in terms of the free ones. */
function elimination() {
  const solved = new Map<number, Row>();
  const users = new Map<number, Set<number>>();
  const use = (column: number, user: number) => memo(users, column, () => new Set()).add(user);
  const pivotOn = (row: Row) => {
    // Among the large entries, the one that the fewest solved columns depend on causes the least fill.
    const least = largest(row) / 2;
    const cost = (column: number) => users.get(column)?.size ?? 0;
    const [pivot, value] = [...row]
      .filter(([, entry]) => Math.abs(entry) >= least)
      .reduce((best, next) => (cost(next[0]) < cost(best[0]) ? next : best));
    const own: Row = new Map([...row].filter(([j]) => j !== pivot).map(([j, entry]) => [j, -entry / value]));
    for (const user of users.get(pivot) ?? []) {
      const target = solved.get(user)!;
      const factor = target.get(pivot);
      if (factor === undefined) continue;
      target.delete(pivot);
      for (const [j, entry] of own) {
        add(target, j, factor * entry);
        use(j, user);
      }
    }
    users.delete(pivot);
    solved.set(pivot, own);
    for (const j of own.keys()) use(j, pivot);
  };
  return { solved, pivotOn, reduce: (row: Row) => expand(row, (j) => solved.get(j)) };
}

/** Rows with little left of them wait for the others, as under complete pivoting, so that the rank shows. */
function eliminate(
  rows: Row[],
  columns: number,
  { tolerance = 1e-10, dimension }: ConstraintOptions,
): Map<number, Row> {
  const { solved, pivotOn, reduce } = elimination();
  const zero = tolerance / 100;
  const safe = tolerance * 100;
  const sweep = (from: number, to: number, wanted: () => boolean) => {
    for (let threshold = from, last = false; !last; threshold /= 10) {
      last = threshold <= to;
      rows = rows.filter((row) => {
        const rest = reduce(row);
        if (largest(rest) <= Math.max(threshold, to) || !wanted()) return rest.size > 0;
        pivotOn(rest);
        return false;
      });
    }
  };
  sweep(0.1, safe, () => true);
  if (dimension !== undefined) sweep(safe, zero, () => columns - solved.size > dimension);
  const remaining = columns - solved.size;
  if (dimension !== undefined && remaining !== dimension)
    throw new InputError(`The constraints leave ${remaining} functions, not the expected ${dimension}.`);
  const doubt = rows.reduce((most, row) => Math.max(most, largest(reduce(row))), 0);
  if (dimension === undefined && doubt > zero)
    throw new InputError(
      `The rank of the constraints is in doubt: one follows from the others up to ${doubt.toExponential(1)}. State the expected "dimension", or another "tolerance".`,
    );
  return solved;
}

/**
 * The subspace whose coefficients c satisfy A c = 0 for each matrix, which has a column for each node. A function that
 * no constraint touches stays as it is, and an existing extraction is narrowed further.
 */
export function constrained<S extends Space>(
  space: S,
  constraints: Constraints | Constraints[],
  options: ConstraintOptions = {},
): S & { extraction: SparseMatrix } {
  is.check(aSpace, space, 'The first argument of constrained');
  is.check(is.either(aSparseMatrix, is.list(aSparseMatrix)), constraints, 'The constraints');
  is.check(constraintOptions, options, 'The options of constrained');
  const E = space.extraction ?? identity(space.size);
  const heights = new Float64Array(E.pattern.columns);
  E.pattern.indices.forEach((k, entry) => {
    heights[k] = Math.max(heights[k], Math.abs(E.values[entry]));
  });
  const rows = [constraints].flat().flatMap((A) => {
    if (A.pattern.columns !== space.size)
      throw new InputError(`Constraints need a column for each of ${space.size} nodes, not ${A.pattern.columns}.`);
    if (!A.values.every(Number.isFinite)) throw new InputError('A constraint holds a number that is not finite.');
    return Array.from({ length: A.pattern.rows }, (_, i) => {
      const row = rowOf(A, i);
      // Scaled by the functions that it touches, so that what they already satisfy stays at the size of rounding.
      let scale = 0;
      for (const [j, value] of row)
        for (const k of rowOf(E, j).keys()) scale = Math.max(scale, Math.abs(value) * heights[k]);
      if (scale === 0) return new Map<number, number>();
      return expand(new Map([...row].map(([j, value]) => [j, value / scale])), (j) => rowOf(E, j));
    });
  });
  const solved = eliminate(rows, E.pattern.columns, options);
  const numbers = new Int32Array(E.pattern.columns);
  let count = 0;
  for (let column = 0; column < numbers.length; column++) if (!solved.has(column)) numbers[column] = count++;
  const entries = new Triplets();
  for (let node = 0; node < space.size; node++)
    for (const [column, value] of expand(rowOf(E, node), (k) => solved.get(k)))
      entries.add(node, numbers[column], value);
  const parametric = [constraints, space.extraction ?? []].flat().every((A) => A.parametric);
  return { ...space, extraction: { ...entries.matrix(space.size, count), parametric } };
}

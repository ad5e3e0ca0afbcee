import { InputError, SolveError } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';
import { aSparseMatrix, type SparseMatrix } from './sparse.js';

const solveOptions = is.record('option of a linear solve', {
  /** Solve Aᵀ x = b. */
  transpose: is.optional(is.boolean),
  /** The relative residual ‖b − A x‖ / ‖b‖ that is enough. By default, all the accuracy that rounding allows. */
  tolerance: is.optional(is.kind<number>('a number', (value) => typeof value === 'number')),
});
export type SolveOptions = is.Infer<typeof solveOptions>;

export function checkSolveOptions(options: SolveOptions): void {
  is.check(solveOptions, options, 'The options of a linear solve');
  const { tolerance = 0 } = options;
  if (!(tolerance >= 0)) throw new InputError(`The tolerance of a linear solve cannot be ${tolerance}.`);
}

/** What `solve` and the other drivers take as `solver`. Both calls are synchronous. */
export interface LinearSolver {
  /** Takes the next matrix. The caller may overwrite its values afterwards. */
  prepare(A: SparseMatrix): void;
  /** Returns x with A x = b as a new vector, and leaves b as it is. Throws a `SolveError` if it finds none. */
  solve(b: Float64Array, options?: SolveOptions): Float64Array;
  /** Makes the next matrix start afresh, without what was kept of earlier ones. */
  forget?(): void;
  /** The number of negative eigenvalues of a symmetric matrix, if known. It speeds the search for critical points. */
  negativePivots?(): number | undefined;
  /** 1 or −1. It makes that search sure of a single crossing of an unsymmetric matrix. */
  determinantSign?(): number;
  /** M⁻¹ b for a cheap M near A, with no singular matrix between the two. It makes that search cheap. */
  approximate?(b: Float64Array): Float64Array;
  /** Whether it takes `partial` matrices. */
  distributed?: boolean;
}

export const aSolver = is.made<LinearSolver>(
  'a linear solver, such as directSolver()',
  (value) => typeof value.prepare === 'function' && typeof value.solve === 'function',
);

/** What a linear solver throws for a singular matrix. A solve then names the field and node of that unknown. */
export class SingularMatrixError extends SolveError {
  override name = 'SingularMatrixError';

  /** `index` is an unknown that the equations leave undetermined. */
  constructor(readonly index: number) {
    super(`The matrix is singular: unknown ${index} is not determined.`);
  }
}

export function checkMatrix(A: SparseMatrix): void {
  is.check(aSparseMatrix, A, 'The matrix');
  const { rows, columns, offsets, indices } = A.pattern;
  const { values } = A;
  if (rows !== columns) throw new InputError(`A linear solve needs a square matrix, not ${rows} × ${columns}.`);
  if (values.length !== indices.length)
    throw new InputError(`The matrix has ${values.length} values for a pattern of ${indices.length} entries.`);
  for (let k = 0; k < values.length; k++)
    if (!Number.isFinite(values[k])) {
      const row = offsets.findIndex((offset) => offset > k) - 1;
      throw new SolveError(`The matrix holds ${values[k]} in row ${row}, column ${indices[k]}.`);
    }
}

const aRightHandSide = is.kind('a Float64Array', (value) => ArrayBuffer.isView(value) || Array.isArray(value));

export function checkRightHandSide(b: Float64Array, rows: number): void {
  is.check(aRightHandSide, b, 'The right-hand side');
  if (b.length !== rows) throw new InputError(`The right-hand side has ${b.length} entries for ${rows} equations.`);
  for (let i = 0; i < rows; i++)
    if (!Number.isFinite(b[i])) throw new SolveError(`The right-hand side holds ${b[i]} in row ${i}.`);
}

export function prepared<T>(state: T | undefined): T {
  if (state === undefined) throw new InputError('The solver has no matrix: call prepare first, and let it succeed.');
  return state;
}

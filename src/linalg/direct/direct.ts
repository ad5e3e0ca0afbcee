import { InputError } from '../../../transforms/errors.js';
import { type LinearSolver, prepared } from '../contract.js';
import { type DirectOptions, Factorisation } from './factorisation.js';

export interface DirectSolver extends LinearSolver {
  /** The number of negative eigenvalues of the prepared symmetric matrix, by Sylvester's law of inertia. */
  negativePivots(): number;
}

/** Factorises every matrix that it is given. */
export function directSolver(options: DirectOptions = {}): DirectSolver {
  let current: Factorisation | undefined;
  return {
    prepare(A) {
      const spent = current;
      current = undefined;
      current = new Factorisation(A, options, spent);
    },
    solve: (b, how) => prepared(current).solve(b, how),
    negativePivots() {
      const { negative } = prepared(current).factors;
      if (negative === undefined) throw new InputError('Only a symmetric matrix has an inertia.');
      return negative;
    },
  };
}

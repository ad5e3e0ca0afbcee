import * as is from '../../../transforms/schema.js';
import { type LinearSolver, prepared } from '../contract.js';
import { type DirectOptions, directOptions, Factorisation } from './factorisation.js';

export interface DirectSolver extends LinearSolver {
  /** The number of negative eigenvalues of the prepared symmetric matrix, by Sylvester's law of inertia. */
  negativePivots(): number;
}

/** Factorises every matrix that it is given. */
export function directSolver(options: DirectOptions = {}): DirectSolver {
  is.check(directOptions, options, 'The options of directSolver');
  let current: Factorisation | undefined;
  return {
    prepare(A) {
      const previous = current;
      current = undefined;
      current = new Factorisation(A, options, previous);
    },
    solve: (b, how) => prepared(current).solve(b, how),
    approximate: (b) => prepared(current).approximate(b),
    determinantSign: () => prepared(current).determinantSign(),
    negativePivots: () => prepared(current).negativePivots(),
  };
}

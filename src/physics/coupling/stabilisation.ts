// The constant of the inverse inequality on which the stability of Nitsche's method rests.
import { InputError } from '../../../transforms/errors.js';
import type { Problem } from '../../assembly/problem.js';
import { lowestModes } from '../../linalg/modes.js';
import { entryRows } from '../../linalg/sparse.js';
import { type Mass, massProblem, massState } from '../../solvers/modal.js';

/** Loose patches have rigid motions, which have no flux either. This share of the diagonal holds them. */
const SPRING = 1e-10;

/**
 * The least c² with ∫ |t(v)|² ≤ c² a(v, v) for all v, where a is the problem's Jacobian at its start and `flux` is the
 * density ½ |t|². All functions take part, since those near the interfaces alone can give too low a value.
 */
export function fluxBound<F, P extends object>(problem: Problem<F, P>, flux: Mass<F, P>): number {
  const { reduction, start } = problem;
  const K = reduction.matrix(problem.tangent(start).matrix);
  const refusal = (what: string) =>
    new InputError(`Nitsche's stabilisation can be estimated only for a ${what} Jacobian. Give it as "stiffness".`);
  if (!K.symmetric) throw refusal('symmetric');
  const rows = entryRows(K.pattern);
  const held = { ...K, values: K.values.map((k, e) => (rows[e] === K.pattern.indices[e] ? (1 + SPRING) * k : k)) };
  const squares = massProblem(problem, flux);
  const T = reduction.matrix(squares.tangent(massState(squares, start, start)).matrix);
  if (T.values.every((t) => t === 0))
    throw new InputError('No term has a flux through the interfaces, so there is nothing to couple.');
  const [lowest] = lowestModes(held, T, 1).values;
  if (!(lowest > 0)) throw refusal('positive definite');
  return 1 / lowest;
}

// Manufactured solutions: loads and errors from the derivatives of an exact solution.
import { grad, hessian } from '../../../transforms/derivatives.js';
import { InputError, unknownName } from '../../../transforms/errors.js';
import { ddot, dot, subtract } from '../../../transforms/math/tensor.js';
import * as is from '../../../transforms/schema.js';
import type { Problem } from '../../assembly/problem.js';
import { integrate } from '../../assembly/results.js';
import { checkSolved } from '../../assembly/schemas.js';
import type { ScalarAt, State } from '../../assembly/terms.js';

type Exact = (x: number[]) => number;
/** What a scalar field and an exact solution both have at a point. */
export type Derivatives = Pick<ScalarAt, 'value' | 'grad' | 'hess' | 'd'>;

const partial =
  (f: Exact, axis: number): Exact =>
  (x) =>
    grad(f)(x)[axis];

/** A function of position as a field at x, so that an operator on fields gives its load. */
export function exactAt(exact: Exact, x: number[]): Derivatives {
  // Terms call this, so its checks are plain ones that the compiler can trace.
  if (typeof exact !== 'function')
    throw new InputError('The first argument of exactAt must be a function of position.');
  if (x?.length === undefined) throw new InputError('The second argument of exactAt must be a position.');
  return {
    value: exact(x),
    get grad() {
      return grad(exact)(x);
    },
    get hess() {
      return hessian(exact)(x);
    },
    d: (...axes) => axes.reduce((f, axis) => partial(f, axis), exact)(x),
  };
}

const squares = (value: number, slope: number[], curvature: number[][]): number[] => [
  value ** 2,
  dot(slope, slope),
  ddot(curvature, curvature),
];

/** The relative errors of a scalar field in the full norms of L², H¹ and H². */
export function errorNorms<F, P extends object>(
  problem: Problem<F, P>,
  state: State<P>,
  field: string,
  exact: Exact,
): { l2Error: number; h1Error: number; h2Error: number } {
  checkSolved('errorNorms', problem, state);
  is.check(is.text, field, 'The name of the field');
  is.check(is.callback(), exact, 'The exact solution');
  if (!problem.fields[field]) throw unknownName('field', field, Object.keys(problem.fields));
  const { space, components } = problem.fields[field];
  if (components) throw new InputError(`Error norms are for scalar fields, but "${field}" has components.`);
  const [errors, sizes] = integrate(
    problem,
    state,
    (fields, { x }) => {
      const u = (fields as Record<string, ScalarAt>)[field];
      const { value, grad, hess } = exactAt(exact, x);
      return [squares(u.value - value, subtract(u.grad, grad), subtract(u.hess, hess)), squares(value, grad, hess)];
    },
    { rule: 2 * space.degree + 5 },
  );
  if (!sizes[0]) throw new InputError('The exact solution is zero, so there is no relative error.');
  const upTo = (parts: number[], order: number) => parts.slice(0, order + 1).reduce((sum, part) => sum + part);
  const [l2Error, h1Error, h2Error] = [0, 1, 2].map((order) => Math.sqrt(upTo(errors, order) / upTo(sizes, order)));
  return { l2Error, h1Error, h2Error };
}

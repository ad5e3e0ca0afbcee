// One solved design, as the user receives it.
import * as is from '../../transforms/schema.js';
import type { State } from '../assembly/terms.js';
import { contextOptions } from '../solvers/context.js';
import type { Measured, Numbers, Plain } from './definition.js';
import { flat } from './flat.js';

/** `adjoint` costs a linear solve for each output, and `direct` one for each variable. By default, the cheaper. */
export const aMode = is.choice('mode', ['adjoint', 'direct']);
export type Mode = is.Infer<typeof aMode>;

export const gradientOptions = is.record('option', {
  mode: is.optional(aMode),
  ...contextOptions.shape,
});

export interface Gradients<V> {
  objective: Plain<V>;
  /** For each constraint, the gradient of each of its numbers. */
  constraints: Record<string, Plain<V>[]>;
}

/** One design, solved. */
export interface Evaluation<P = object, V = Numbers, Q = object> {
  variables: Plain<V>;
  state: State<P>;
  quantities: Measured<Q>;
  objective: number;
  constraints: Record<string, number[]>;
  /** `onWarning`, `threads` and `signal` are by default those that `evaluate` was given. */
  gradients(options?: is.Infer<typeof gradientOptions>): Gradients<V>;
}

/** The objective, then the numbers of each constraint. */
export const outputsOf = ({ objective, constraints }: Evaluation): Float64Array => flat([objective, constraints]);

/** The gradient of each output. */
export const rowsOf = ({ objective, constraints }: Gradients<Numbers>): Float64Array[] =>
  [objective, ...Object.values(constraints).flat()].map(flat);

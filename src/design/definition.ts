// How a design is written: variables, what they change, what is measured, and what is wanted.
import type { Like } from '../../transforms/shapes.js';
import type { FieldsAt, Place, Point } from '../assembly/terms.js';
import type { Mass } from '../solvers/modal.js';
import type { SolveOptions } from '../solvers/stepping.js';

/** Numbers, and arrays and records of them. */
export type Numbers = number | Float64Array | readonly Numbers[] | { readonly [key: string]: Numbers };

type Some<T> = T extends number
  ? number
  : T extends ArrayLike<infer I>
    ? { readonly [k: number]: Some<I> }
    : { [K in keyof T]?: Some<T[K]> };

/** `T` as functions receive it: with any numbers, and without `readonly`. */
export type Plain<T> = Numbers extends T ? Numbers : Like<T>;

/** What variables can change. Arrays may be flat or nested, node by node. */
export interface Changes<P = object> {
  parameters?: Some<P>;
  /** The coefficients of known fields, or the initial ones of unknown fields. */
  fields?: Record<string, Numbers>;
  /** The positions of all nodes or control points, in the order of `netOf`. */
  points?: Numbers;
  weights?: Numbers;
  /** The input of the design's `morph`, whose displacements are added to the points. */
  offsets?: Numbers;
}

/** A linear map from offsets to the displacements of all nodes or control points. */
export interface Morph {
  /** The offsets that move nothing. */
  start: number[];
  apply(offsets: Float64Array): Float64Array;
  transpose(displacements: Float64Array): Float64Array;
}

type Pointwise<F, P> = (fields: FieldsAt<F>, at: Point<P, never>) => Numbers;

/** Give one of `integral`, `sum`, `samples`, `value`, `reaction` and `eigenvalue`. */
export interface Quantity<F, P> extends Place {
  integral?: Pointwise<F, P>;
  /** The plain sum over the points of the region, and the list of the values at each. */
  sum?: Pointwise<F, P>;
  samples?: Pointwise<F, P>;
  /** In place of `on`: one of the problem's terms, with its variables in `at.state`. */
  term?: object;
  /** The value at the material point that starts `at` a position. */
  value?: Pointwise<F, P>;
  at?: readonly number[];
  /** A field, whose supports `on` a group give the resultant, or the work along a `motion`. */
  reaction?: keyof F & string;
  motion?(x: number[]): number | readonly number[];
  /** Which ω², from 1 for the lowest, with the kinetic energy in `mass`. */
  eigenvalue?: number;
  mass?: Mass<F, P>;
  /** At the end by default; or a list with an entry for `each` equal step; or the `sum` over all steps taken. */
  steps?: 'each' | 'sum';
}

type Result<Q, K extends string> = Q extends Record<K, (...args: never[]) => infer R> ? Plain<R> : never;
type Once<Q> =
  | Result<Q, 'integral'>
  | Result<Q, 'sum'>
  | Result<Q, 'value'>
  | (Q extends { samples: unknown } ? Result<Q, 'samples'>[] : never)
  | (Q extends { reaction: unknown } ? number[] : never)
  | (Q extends { eigenvalue: unknown } ? number : never);

export type Measured<Q> = { [K in keyof Q]: Q[K] extends { steps: 'each' } ? Once<Q[K]>[] : Once<Q[K]> };

/** `'initial'` stands for the value at the design's own `variables`. */
export type Limit = number | readonly number[] | 'initial';

export interface Constraint<V, Q> {
  of(quantities: Measured<Q>, variables: Plain<V>): number | readonly number[];
  equals?: Limit;
  min?: Limit;
  max?: Limit;
}

/** One call of `solve`. Each stage goes on from the end of the one before. */
export type Stage<P> = Omit<SolveOptions<P>, 'from' | 'onStep'>;

export interface DesignDefinition<F = never, P = object, V = Numbers, Q = Record<string, Quantity<F, P>>> {
  /** Their initial values. */
  variables: V;
  /** A plain differentiable function. Without it, the variables are the changes themselves. */
  changes?(variables: NoInfer<Plain<V>>): Changes<P>;
  morph?: Morph;
  quantities: Q;
  objective(quantities: Measured<NoInfer<Q>>, variables: NoInfer<Plain<V>>): number;
  constraints?: Record<string, Constraint<NoInfer<V>, NoInfer<Q>>>;
  solve?: Stage<P> | readonly Stage<P>[];
  /** About how many states of a history are held at once; 32 by default. */
  checkpoints?: number;
  /** The fields and regions whose constraints or points stay right when the geometry moves. */
  parametric?: readonly string[];
}

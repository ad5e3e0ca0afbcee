// How a collocated second-order equation is described.
import * as is from '../../../transforms/schema.js';
import { aField, aPrescribed } from '../../assembly/schemas.js';
import type { Field, Point, Prescribed, ScalarAt, VectorAt } from '../../assembly/terms.js';
import { families, type Family } from '../../spaces/spline/collocation-families.js';
import { aSplineSpace } from '../../spaces/spline/schemas.js';
import type { SplineSpace } from '../../spaces/spline/types.js';
import { aTimedDatum, type TimedDatum } from '../conditions.js';

type Value<C> = C extends number ? readonly number[] : number;
type Residual<C, P> = (u: C extends number ? VectorAt : ScalarAt, at: Point<P>) => C extends number ? number[] : number;

export interface CollocationSupport<C, P> {
  on: string;
  /** Of u, at load 1; zero if there is no `residual` either. */
  value?: TimedDatum<number | Value<C>, P>;
  /** What must vanish there, such as a flux less its given value. */
  residual?: Residual<C, P>;
}

export interface CollocationLoad<C, P> {
  /** A part of the equation's right-hand side, at load 1. */
  source: TimedDatum<Value<C>, P>;
}

export type CollocationBoundary<C, P> = { on: string } & (
  { value: Prescribed<P>['value'] } | { residual: Residual<C, P> }
);

export interface Collocation<C extends number | undefined = undefined, P = object> {
  space: SplineSpace;
  /** Greville's by default. */
  points?: Family | 'least-squares';
  /** Leave it out for a scalar equation. */
  components?: C;
  parameters?: P;
  initial?: Field['initial'];
  /** What must equal the sum of the sources inside, and so vanish if there are none. */
  equation: Residual<NoInfer<C>, NoInfer<P>>;
  /** One for every side. At a corner values come first, and residuals add up. */
  supports?: readonly CollocationSupport<NoInfer<C>, NoInfer<P>>[];
  loads?: readonly CollocationLoad<NoInfer<C>, NoInfer<P>>[];
  /** An earlier spelling of `supports`, in which a function is not multiplied by the load factor. */
  boundary?: CollocationBoundary<NoInfer<C>, NoInfer<P>>[];
}

const aValue = aTimedDatum(is.either(is.number, is.vector()));
const residual = is.optional(is.callback());

export const collocationOptions = is.recordFor<Collocation>('option', {
  space: aSplineSpace,
  points: is.optional(is.choice('family of points', [...families, 'least-squares'])),
  components: aField.shape.components,
  parameters: is.optional(is.anything()),
  initial: aField.shape.initial,
  equation: is.callback(),
  supports: is.optional(is.list(is.record('key of a support', { on: is.text, value: is.optional(aValue), residual }))),
  loads: is.optional(is.list(is.record('key of a load', { source: aValue }))),
  boundary: is.optional(
    is.list(is.record('key of a boundary condition', { on: is.text, value: aPrescribed.shape.value, residual })),
  ),
});

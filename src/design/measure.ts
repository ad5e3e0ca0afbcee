// What every kind of quantity gives: its value in one state, and the products with its derivative.
import type { Fields, State } from '../assembly/terms.js';
import type { Variation } from './adjoint/variation.js';
import type { Quantity } from './definition.js';

export type AnyQuantity = Quantity<Fields, object>;

export interface Measure {
  value(state: State): unknown;
  push(state: State, directions: readonly Variation[]): Float64Array[];
  pull(state: State, weights: Float64Array, bar: Variation): void;
}

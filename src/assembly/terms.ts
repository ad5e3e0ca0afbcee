// How a problem is written: fields, and pointwise functions of them on regions.
import type { Region, Rule, Space } from '../spaces/space.js';

/** Numbers, and arrays and records of them. */
export type Data = number | readonly Data[] | { readonly [key: string]: Data };

/** Where a step is. `load` is the factor that load stepping raises from 0 to 1. */
export interface Instant<P = object> {
  parameters: P;
  load: number;
  time: number;
  dt: number;
  /** How many steps have been begun. */
  step: number;
}

/** A number, one for each component, a function of position, or the name of a known field of the same space. */
export type Bound = number | readonly number[] | ((x: number[]) => number | readonly number[]) | string;

/** A function on the domain, given by its coefficients in a space. */
export interface Field<P = never> {
  space: Space;
  /** Leave it out for a scalar field. */
  components?: number;
  /** Zero by default. A Float64Array holds the coefficients themselves, node by node. */
  initial?: number | readonly number[] | Float64Array | ((x: number[]) => number | readonly number[]);
  /** A known field has no unknowns: a property that varies in space, or an earlier step's solution. */
  known?: boolean;
  /** The coefficient at the start of the next step, from the same coefficient of each field of this space and size. */
  next?(coefficients: Record<string, number>, at: Instant<P>): number;
  /** The field is only an increment, as a rotation's is: terms take it up in `move`, and it returns to zero. */
  incremental?: boolean;
  /** It may be zero at the solution, so Newton's method takes its scale from the equations that it enters. */
  multiplier?: boolean;
  /** The solution stays within these, and satisfies the variational inequality. They do not change with the load. */
  bounds?: { lower?: Bound; upper?: Bound };
}

export type Fields = Record<string, Field>;

/** A field at a point. Derivatives are in space; on a curve or surface, along it. */
interface FieldAt<Value, Gradient, Hessian> {
  value: Value;
  grad: Gradient;
  readonly hess: Hessian;
  /** The derivative along the given axes, up to four: `d(0, 0, 1)` is ∂³/∂x²∂y. */
  d(...axes: number[]): Value;
  /** The k-th derivative by arc length, on a curve. */
  ds(k: number): Value;
  /** The derivative along the cell's own coordinates. */
  local(...axes: number[]): Value;
  /** The field on the second side of an interface. */
  readonly other: FieldAt<Value, Gradient, Hessian>;
}
/** A scalar field and its derivatives at a point. */
export type ScalarAt = FieldAt<number, number[], number[][]>;
/** `grad[i][j]` is ∂uᵢ/∂xⱼ. */
export type VectorAt = FieldAt<number[], number[][], number[][][]>;
export type FieldsAt<F> = { [K in keyof F]: F[K] extends { components: number } ? VectorAt : ScalarAt };

/** What a term can read at its point, besides the fields. */
export interface Point<P = object, S = unknown> extends Instant<P> {
  x: number[];
  /** The position as a field, for tangents, curvatures and metrics. */
  geometry: VectorAt;
  /** The outward unit normal, on facets and interfaces. */
  readonly normal: number[];
  /** det ∂x/∂ξ; for a curve or surface, the ratio of lengths or areas. */
  jacobian: number;
  /** The term's own variables at this point, as the last step left them. */
  state: S;
}

export interface Place {
  /**
   * A group's name or a region; all cells by default. A function gives a region that changes from step to step. It is
   * called at every assembly, and returns the same object for as long as the region holds.
   */
  on?: string | Region | ((state: State) => Region);
  /** By default exact to twice the highest degree of the fields. */
  rule?: Rule;
}

/** Give one of `energy`, `weak` and `strong`. */
export interface Term<F = Fields, P = object, S = unknown> extends Place {
  name?: string;
  /** A density whose integral is made stationary. */
  energy?(fields: FieldsAt<F>, at: Point<P, S>): number;
  /** A density, linear in the test functions, whose integral is made zero. */
  weak?(fields: FieldsAt<F>, tests: FieldsAt<F>, at: Point<P, S>): number;
  /** Residuals to collocate, by the field whose equations they are. The region must have `rows`. */
  strong?(fields: FieldsAt<F>, at: Point<P, S>): { [K in keyof F]?: number | readonly number[] };
  /** Promises that a weak form has a symmetric Jacobian, which halves the work. */
  symmetric?: boolean;
  /** The variables that each point starts with. */
  state?: S;
  /** Their values for the next step, once this one has converged. */
  update?(fields: FieldsAt<F>, at: Point<P, S>): S;
  /** Their values after each Newton increment, for what is not updated by addition. */
  move?(fields: FieldsAt<F>, at: Point<P, S>): S;
  /** Promises that the term only guides Newton's method: it has no residual, and no tangent at a solution. */
  guide?: boolean;
}

/** Values that a field must take on a group. Where two overlap, the later one holds. */
export interface Prescribed<P = object> {
  field: string;
  /** A group's name, or the nodes themselves. */
  on: string | readonly number[];
  /** All by default. */
  components?: readonly number[];
  /** Zero by default. Numbers are multiplied by the load factor; a function is taken as it is. */
  value?: number | readonly number[] | { of(x: number[], at: Instant<P>): number | readonly number[] }['of'];
}

export interface Definition<F = Fields, P = object> {
  fields: F;
  /** Inputs at run time: changing one compiles nothing. */
  parameters?: P;
  terms: readonly Term<NoInfer<F>, NoInfer<P>>[];
  prescribed?: readonly Prescribed<NoInfer<P>>[];
  /** Throws if the load, time or parameters at which Newton's method is about to iterate are not admissible. */
  validate?(state: State<NoInfer<P>>): void;
  /** Sets the geometry and known fields of a step. The state has the step's load and time, and the last step's shape. */
  prepare?(state: State<NoInfer<P>>): State<NoInfer<P>>;
  /** Whether a converged step went so far that it may have changed branch. Shorter ones are then taken. */
  leaps?(from: State<NoInfer<P>>, to: State<NoInfer<P>>): boolean;
}

/** All that changes during a solve. It is never altered in place, so going back is keeping the old one. */
export interface State<P = object> extends Instant<P> {
  /** The coefficients of each field, node by node. */
  fields: Record<string, Float64Array>;
  geometry: Float64Array;
  /** For each term, its variables at each point at the start of the step. */
  points: Float64Array[];
}

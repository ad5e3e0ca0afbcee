// The few functions whose meaning the compiler and the dual numbers know, rather than read from their source.
import type { ScopeReader } from './frontend/scopes.js';
import type { Wrt } from './wrt.js';

export type AnyFunction = (...args: never[]) => unknown;

export type DerivativeKind = 'grad' | 'valueAndGrad' | 'jacobian' | 'hessian' | 'jvp' | 'vjp' | 'hvp';

/** What `grad(f, { wrt })` and its kin return. The products take their vector first, then the arguments of `f`. */
export interface Derivative {
  kind: DerivativeKind;
  f: AnyFunction;
  wrt: Wrt;
  scopes: ScopeReader;
  /** For duals: all inputs share one direction, which tells at the cost of one pass whether anything is NaN. */
  probe?: boolean;
  /** For generated code: zero times an infinite slope is zero, which is right once duals have found no NaN. */
  careful?: boolean;
}

export type Intrinsic =
  | DerivativeKind
  | 'constant'
  | 'detached'
  | 'thawed'
  | 'perturbation'
  | 'lean'
  | 'withoutTies'
  | 'derivativeOrder'
  | 'atOrder'
  | 'blackBox';

// A registered symbol, so that two copies of the package in one process understand each other.
const meaning = Symbol.for('pistou.meaning');

export const mark = <F extends AnyFunction>(fn: F, as: Intrinsic | Derivative): F =>
  Object.defineProperty(fn, meaning, { value: as });

export const meaningOf = (fn: object): Intrinsic | Derivative | undefined =>
  (fn as { [meaning]?: Intrinsic | Derivative })[meaning];

export const takesVector = (kind: DerivativeKind): boolean => kind === 'jvp' || kind === 'vjp' || kind === 'hvp';

function mapNumbers(value: unknown, map: (x: number) => number): unknown {
  if (typeof value === 'number') return map(value);
  if (value instanceof Float64Array) return value.map(map);
  if (Array.isArray(value)) return value.map((item) => mapNumbers(item, map));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapNumbers(item, map)]));
}

/** A copy of `value` that no derivative passes through, at any order. */
export const constant = mark(<T>(value: T): T => mapNumbers(value, (x) => x) as T, 'constant');

/**
 * As `constant`, for code that loses no derivative by it: it only compares the value, or puts the derivatives back with
 * `perturbation`. The gradient of a design passes through `constant`, but not through this.
 */
export const detached = mark(<T>(value: T): T => mapNumbers(value, (x) => x) as T, 'detached');

/** Calls `compute`, in which the derivative that is being taken passes through `constant`. */
export const thawed = mark(<T>(compute: () => T): T => compute(), 'thawed');

/** `value − detached(value)`: exactly zero, with all the derivatives of `value`. The compiler folds the zero away. */
export const perturbation = mark(<T>(value: T): T => mapNumbers(value, () => 0) as T, 'perturbation');

/** Zero, with no derivative. Where a tie is broken, it counts as moving the way that `value` does. */
export const lean = mark((_value: number): number => 0, 'lean');

/** Calls `compute`, whose own derivatives keep the conventions at ties. That is enough for the steps of an iteration. */
export const withoutTies = mark(<T>(compute: () => T): T => compute(), 'withoutTies');

const explanation = Symbol.for('pistou.explanation');

/** `fn`, with the sentences that an error gives if the NaN in a derivative was made in it. */
export const explaining = <F extends AnyFunction>(reason: string, fn: F): F =>
  Object.defineProperty(fn, explanation, { value: reason });

export const explanationOf = (fn: object): string | undefined => (fn as { [explanation]?: string })[explanation];

/** How many derivatives are being taken of the calling code. It is known at compile time, and 0 in a plain call. */
export const derivativeOrder = mark((): number => 0, 'derivativeOrder');

/** Calls `compute` with `derivativeOrder()` set to `order`, for results that are needed to that order only. */
export const atOrder = mark(<T>(_order: number, compute: () => T): T => compute(), 'atOrder');

/** `f(...args)`, where no derivative is needed by the arguments. If `f` cannot be read, it is called as it is. */
export const blackBox = mark(<A extends unknown[], R>(f: (...args: A) => R, ...args: A): R => f(...args), 'blackBox');

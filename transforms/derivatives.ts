import { compiledDerivative } from './compile.js';
import { dualDerivative } from './dual/derivative.js';
import { InputError, requireKeys, unknownName } from './errors.js';
import { explicitScope, inspectedScopes } from './frontend/scopes.js';
import { type AnyFunction, type Derivative, type DerivativeKind, mark } from './intrinsics.js';
import type { Like, Nested } from './shapes.js';

/** What `grad` and its kin take after the function. */
export interface DerivativeOptions<W extends number = number> {
  /** The index of the argument to differentiate with respect to; 0 by default. */
  wrt?: W;
  /** Generated code (the default), or dual numbers run on the same source. */
  mode?: 'transform' | 'dual';
  /** Values for the free names of `f`, in place of those that it captures. */
  scope?: object;
}

const modes = { transform: compiledDerivative, dual: dualDerivative };

function differentiate(kind: DerivativeKind, f: AnyFunction, options: DerivativeOptions = {}): AnyFunction {
  const { wrt = 0, mode = 'transform', scope, ...unknown } = options;
  if (typeof f !== 'function') throw new InputError(`${kind} needs a function, not ${typeof f}.`);
  requireKeys('option', unknown, ['wrt', 'mode', 'scope']);
  if (!Number.isInteger(wrt) || wrt < 0) throw new InputError(`wrt must be the index of an argument, not ${wrt}.`);
  if (!Object.hasOwn(modes, mode)) throw unknownName('mode', mode, Object.keys(modes));
  const derivative: Derivative = { kind, f, wrt, scopes: scope ? explicitScope(f, scope) : inspectedScopes };
  return mark(modes[mode](derivative), derivative);
}

const transform = <T>(kind: DerivativeKind): T =>
  mark((f: AnyFunction, options?: DerivativeOptions) => differentiate(kind, f, options), kind) as T;

/** The gradient of a scalar function, in the shape of the differentiated argument. */
export const grad: <A extends unknown[], W extends number = 0>(
  f: (...args: A) => number,
  options?: DerivativeOptions<W>,
) => (...args: A) => Like<A[W]> = transform('grad');

/** A scalar function's value and gradient from one pass. */
export const valueAndGrad: <A extends unknown[], W extends number = 0>(
  f: (...args: A) => number,
  options?: DerivativeOptions<W>,
) => (...args: A) => { value: number; gradient: Like<A[W]> } = transform('valueAndGrad');

/** All first derivatives: output indices come first, then input indices. */
export const jacobian: <A extends unknown[], R, W extends number = 0>(
  f: (...args: A) => R,
  options?: DerivativeOptions<W>,
) => (...args: A) => Nested<R, Like<A[W]>> = transform('jacobian');

/** All second derivatives: output indices come first, then input indices twice. */
export const hessian: <A extends unknown[], R, W extends number = 0>(
  f: (...args: A) => R,
  options?: DerivativeOptions<W>,
) => (...args: A) => Nested<R, Nested<A[W], Like<A[W]>>> = transform('hessian');

/** `jvp(f)(v, ...args)` is J v, the derivative along `v`, in the shape of the result. */
export const jvp: <A extends unknown[], R, W extends number = 0>(
  f: (...args: A) => R,
  options?: DerivativeOptions<W>,
) => (v: Like<A[W]>, ...args: A) => Like<R> = transform('jvp');

/** `vjp(f)(w, ...args)` is wᵀ J, for `w` in the shape of the result. */
export const vjp: <A extends unknown[], R, W extends number = 0>(
  f: (...args: A) => R,
  options?: DerivativeOptions<W>,
) => (w: Like<R>, ...args: A) => Like<A[W]> = transform('vjp');

/** `hvp(f)(v, ...args)` is the Hessian of a scalar function times `v`, without forming the Hessian. */
export const hvp: <A extends unknown[], W extends number = 0>(
  f: (...args: A) => number,
  options?: DerivativeOptions<W>,
) => (v: Like<A[W]>, ...args: A) => Like<A[W]> = transform('hvp');

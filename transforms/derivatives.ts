import { compiledDerivative } from './compile.js';
import { dualDerivative } from './dual/derivative.js';
import { InputError } from './errors.js';
import { explicitScope, inspectedScopes } from './frontend/scopes.js';
import { type AnyFunction, type Derivative, type DerivativeKind, mark } from './intrinsics.js';
import { type DerivativeOptions, faultInOptions } from './options.js';
import type { Like, Nested } from './shapes.js';

export type { DerivativeOptions };

const modes = { transform: compiledDerivative, dual: dualDerivative };

function differentiate(kind: DerivativeKind, f: AnyFunction, options: DerivativeOptions = {}): AnyFunction {
  if (typeof f !== 'function') throw new InputError(`${kind} needs a function, not ${typeof f}.`);
  const fault = faultInOptions(kind, options);
  if (fault) throw new InputError(fault);
  const { wrt = 0, mode = 'transform', scope } = options;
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
